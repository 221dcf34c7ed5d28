import { own, Vec } from "ownership-ts";
import { describe, expect, test } from "vitest";
import { random } from "../conformance/random.js";
import { dropLog, stepsOr, thrown } from "../support.js";
import { rustModel } from "./rust-model.js";

describe("a chain drops only its own", () => {
  test("an owner that a callback looks up stays open", () => {
    const { dropped, resource } = dropLog();
    const conns = { a: resource("a"), b: resource("b") };
    const keys = () => Vec.of(["a"], ["b"]);
    for (const source of [keys().iter().cloned(), keys().intoIter()])
      source.map(([key]) => conns[key]).find((conn) => conn === conns.b);
    expect(dropped).toEqual([]);
  });

  test("an owner that is looked up for an owning item stays open", () => {
    const { dropped, resource } = dropLog();
    const shared = resource("shared");
    const items = Vec.of(resource("a"), resource("b")).intoIter();
    expect(items.map((item) => ({ item, shared })).count()).toBe(2);
    expect(dropped).toEqual(["a", "b"]);
  });

  test("a table that every result holds is looked through once", () => {
    let looks = 0;
    const table = new Proxy({ row: {} }, { ownKeys: (target) => (looks++, Object.keys(target)) });
    const owners = Vec.from(Array.from({ length: 50 }, (_, id) => own(id)));
    const results = owners.intoIter().map((item) => ({ item, table }));
    expect(results.count()).toBe(50);
    expect(looks).toBeLessThan(3);
  });
});

class Thrown extends Error {}

/** A chain as data: its sources, and its steps with their arguments. */
function planChain({ int, pick, list, chance }) {
  let ids = 0;
  const source = () => ({
    kind: pick(["intoIter", "intoIter", "drain", "iter", "array"]),
    items: list(5, () => ({ id: ids++, isWrapped: chance(0.3) })),
  });
  const { adapters, consumers } = rustModel();
  const step = (names) => {
    const name = pick(Object.keys(names));
    if (/^(zip|chain)$/.test(name)) return { name, source: source() };
    if (/^(take|skip|nth|partition)$/.test(name)) return { name, count: int(4) };
    if (/^(count|toArray|flatten)$/.test(name)) return { name };
    return { name, answers: Array.from({ length: 20 }, () => (chance(0.06) ? "throw" : int(3))) };
  };
  const [first, steps, last] = [source(), list(4, () => step(adapters)), step(consumers)];
  // A vector cannot take an owner that is only lent.
  if (last.name === "partition")
    for (const each of [first, ...steps.flatMap(({ source }) => source ?? [])])
      each.kind = "intoIter";
  return { first, steps, last };
}

/** Runs a plan on one side, and gives the calls, the drops and the result in their order. */
function run({ first, steps, last }, makeSide) {
  const log = [];
  const side = makeSide(log);
  const apply = (chain, { name, source, count, answers }, at) => {
    let calls = 0;
    const callback = () => {
      log.push(`call ${at}`);
      const answer = answers[calls++ % answers.length];
      if (answer === "throw") throw new Thrown();
      return answer;
    };
    return side.apply(chain, name, source ? side.open(source) : answers ? callback : count);
  };
  try {
    const chain = steps.reduce(apply, side.open(first));
    log.push(`gives ${side.idsIn(apply(chain, last, "last"))}`);
  } catch (error) {
    if (!(error instanceof Thrown)) throw error;
    log.push("throws");
  }
  return log;
}

function rustSide(log) {
  const drop = (item) => item.forEach(({ id, isOwned }) => isOwned && log.push(`drop ${id}`));
  const { source, adapters, consumers } = rustModel(drop);
  return {
    open: ({ kind, items }) =>
      source(items.map(({ id }) => [{ id, isOwned: /intoIter|drain/.test(kind) }])),
    apply: (chain, name, argument) => (adapters[name] ?? consumers[name])(chain, argument),
    idsIn: (items) => items.flat().map(({ id }) => id),
  };
}

function ourSide(log) {
  const make = ({ id, isWrapped }) => {
    const owner = own({ id }, { drop: () => log.push(`drop ${id}`) });
    return isWrapped ? { inner: owner } : owner;
  };
  const idsIn = (item) => {
    if (typeof item !== "object") return [];
    if (item instanceof Vec) return idsIn([...item.intoIter()]);
    if (Array.isArray(item)) return item.flatMap(idsIn);
    return "inner" in item ? idsIn(item.inner) : [item.value.id];
  };
  const callbacks = {
    map: (answer) => (item) => (answer() ? { inner: item } : item),
    partition: (count) => (_, at) => at < count,
    ...Object.fromEntries(
      ["filterMap", "mapWhile", "findMap"].map((name) => [
        name,
        (answer) => (item) => (answer() ? item : undefined),
      ]),
    ),
  };
  return {
    open({ kind, items }) {
      const owners = items.map(make);
      if (kind !== "array") return Vec.from(owners)[kind]();
      return Vec.new().iter().chain(owners);
    },
    apply(chain, name, argument) {
      if (name === "flatten") return chain.map((item) => [item]).flatten();
      return argument === undefined
        ? chain[name]()
        : chain[name](callbacks[name]?.(argument) ?? argument);
    },
    idsIn,
  };
}

test("a random chain drops each owner when Rust would, or hands it out", () => {
  const outcomes = new Set();
  for (let seed = 0; seed < stepsOr(3000); seed++) {
    const plan = planChain(random(`chain ${seed}`));
    const expected = run(plan, rustSide);
    expect(run(plan, ourSide), JSON.stringify(plan)).toEqual(expected);
    for (const line of expected) outcomes.add(line.split(" ")[0]);
  }
  expect(outcomes).toEqual(new Set(["call", "drop", "gives", "throws"]));
});

test("a callback's error wins over a destructor's", () => {
  const error = new Thrown();
  const failing = () => own(0, { drop: () => JSON.parse("{") });
  const fail = () => {
    throw error;
  };
  for (const name of ["find", "forEach", "some", "minByKey"])
    expect(thrown(() => Vec.of(failing(), failing()).intoIter()[name](fail))).toBe(error);
});
