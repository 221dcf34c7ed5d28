// Random async programs, each run bare and under `resource()`.
import { OwnershipError, resource } from "ownership-ts";
import { expect, onTestFinished, test, vi } from "vitest";
import { random as seeded } from "../conformance/random.js";
import { reportsOf, stepsOr } from "../support.js";

const ERRORS = [0, 1, 2, 3].map((n) => new Error(`planned ${n}`));
const FORMS = ["using", "await using", "finally close", "finally await end"];
const { setImmediate } = globalThis;

/** A tree of work. Delays differ by more than the one tick that a checked call adds to each level. */
function generate(random) {
  let count = 0;
  const leaf = () => {
    const delay = random.chance(0.5) ? { ticks: 40 * ++count } : { ms: 2 ** count++ };
    const error = random.chance(0.25) ? random.pick(ERRORS) : undefined;
    return { kind: random.chance(0.7) ? "call" : "other", ...delay, error, result: count };
  };
  const work = (depth) =>
    !depth || random.chance(0.3)
      ? leaf()
      : {
          kind: random.pick(["all", "race", "any", "allSettled", "helper", "caught"]),
          parts: Array.from({ length: 1 + random.int(3) }, () => work(depth - 1)),
        };
  return {
    form: random.pick(FORMS),
    steps: Array.from({ length: 1 + random.int(2) }, () => work(2)),
    error: random.chance(0.2) ? ERRORS[0] : undefined,
  };
}

async function perform({ ticks = 0, ms, error, result }) {
  if (ms) await new Promise((resolve) => setTimeout(resolve, ms));
  for (let tick = 0; tick < ticks; tick++) await undefined;
  if (error) throw error;
  return result;
}

function start(node, db) {
  const { kind, parts } = node;
  if (kind === "call") return db.query(node);
  if (kind === "other") return perform(node);
  if (kind === "helper") return (async () => await start(parts[0], db))();
  if (kind === "caught") return start(parts[0], db).catch(() => "caught");
  return Promise[kind](parts.map((part) => start(part, db)));
}

/** With `forgetful`, a last call is returned without its `await`. */
async function run({ form, steps, error }, manage, closes, forgetful) {
  const bare = {
    query: perform,
    close: () => void closes.push("close"),
    end: async () => void closes.push("end"),
  };
  const owner = manage(bare, form.includes("await") ? { dropAsync: "end" } : { drop: "close" });
  const db = owner.value;
  using _sync = form === "using" ? owner : undefined;
  await using _async = form === "await using" ? owner : undefined;
  try {
    const results = [];
    for (const step of steps) results.push(await start(step, db));
    if (error) throw error;
    return forgetful ? forgetful(db) : results;
  } finally {
    if (form === "finally close") db.close();
    if (form === "finally await end") await db.end();
  }
}

const unmanaged = (value) => ({
  value,
  [Symbol.dispose]: value.close,
  [Symbol.asyncDispose]: value.end,
});

async function observe(program, manage, unhandled, forgetful) {
  const closes = [];
  const settled = Promise.allSettled([run(program, manage, closes, forgetful)]);
  await vi.runAllTimersAsync();
  const [outcome] = await settled;
  await new Promise(setImmediate);
  return { ...outcome, closes, unhandled: unhandled.splice(0) };
}

function prepare() {
  vi.useFakeTimers({ toFake: ["setTimeout"] });
  onTestFinished(() => vi.useRealTimers());
  return reportsOf("unhandledRejection");
}

test("a correct program has the same outcome, closes and unhandled rejections", async () => {
  const [unhandled, random] = [prepare(), seeded(20)];
  for (let round = 0; round < stepsOr(400); round++) {
    const program = generate(random);
    const bare = await observe(program, unmanaged, unhandled);
    const checked = await observe(program, resource, unhandled);
    expect(checked, JSON.stringify(program)).toEqual(bare);
    if (ERRORS.includes(bare.reason)) expect(checked.reason).toBe(bare.reason);
  }
}, 3_600_000);

test("without one needed `await`, its caller gets an ownership error", async () => {
  const [unhandled, random] = [prepare(), seeded(21)];
  const call = (db) => db.query({ ms: 1 });
  let judged = 0;
  for (let round = 0; round < stepsOr(400) / 2; round++) {
    const program = generate(random);
    // An async close may drain a call that something awaits, so that is no error.
    const drains = program.form === "finally await end";
    const forgetful = drains
      ? call
      : random.pick([call, (db) => call(db).then(String), async (db) => await call(db)]);
    if ((await observe(program, unmanaged, unhandled)).status === "rejected") continue;
    const { reason } = await observe(program, resource, unhandled, forgetful);
    expect(reason, JSON.stringify(program)).toBeInstanceOf(OwnershipError);
    judged++;
  }
  expect(judged).toBeGreaterThan(50);
}, 3_600_000);
