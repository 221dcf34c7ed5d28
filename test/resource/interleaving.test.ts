import { setImmediate } from "node:timers/promises";
import { OwnershipError, resource } from "ownership-ts";
import { expect, test } from "vitest";
import { random as seeded } from "../conformance/random.js";
import { reportsOf, stepsOr } from "../support.js";

test("a resource ends once, leaves no guard, and reports each rejection once", async () => {
  // The runner would fail on the rejections that are left unhandled here on purpose.
  const reported = reportsOf("unhandledRejection");

  const random = seeded(13);
  for (let round = 0; round < stepsOr(12_000) / 12; round++) {
    const [ends, pending, rejected, givenUp, wantedCodes] = [[], [], [], [], []];
    const call = (weight) => () =>
      new Promise((resolve, reject) => pending.push({ weight, resolve, reject }));
    let owner = resource(
      {
        read: call(1),
        write: call(-1),
        close: () => ends.push("close"),
        commit: () => ends.push("commit"),
      },
      { drop: "close", consumes: ["commit"], mutators: ["write"] },
    );
    let alive = true;
    const flag = () => pending.reduce((sum, { weight }) => sum + weight, 0);
    function watch(promise) {
      if (random.chance(0.5)) return;
      const call = pending.at(-1);
      call.awaited = true;
      promise.catch((error) => (call.givenUp ? givenUp.push(error.code) : reported.push(error)));
    }
    async function settle() {
      const [{ resolve, reject, givenUp }] = pending.splice(random.int(pending.length), 1);
      if (random.chance(0.5)) resolve();
      else if (givenUp) reject("unheard");
      else reject(rejected[rejected.push(`${round}.${rejected.length}`) - 1]);
      await setImmediate();
    }
    const busy = () => (flag() ? "E0505" : undefined);
    const unawaited = (code) => () => (pending.some((call) => !call.awaited) ? code : undefined);
    const ACTIONS = [
      [() => watch(owner.value.read()), () => (flag() < 0 ? "E0502" : undefined)],
      [
        () => owner.with((r) => void watch(r.value.read())),
        () => (flag() < 0 ? "E0502" : undefined),
      ],
      [
        () => watch(owner.value.write()),
        () => (flag() < 0 ? "E0499" : flag() ? "E0502" : undefined),
      ],
      [() => (owner = owner.move()), busy],
      [() => owner.drop(), busy, "ends"],
      [() => owner.value.close(), unawaited("E0505"), "ends"],
      [() => owner.value.commit(), unawaited("E0505"), "ends"],
      [() => owner[Symbol.dispose](), unawaited("E0597"), "leaves"],
    ];
    for (let step = 0; step < 12; step++) {
      if (pending.length && random.chance(0.4)) await settle();
      const [act, refusal, end] = random.pick(random.chance(0.8) ? ACTIONS.slice(0, 4) : ACTIONS);
      const wanted = alive ? refusal() : end === "leaves" ? undefined : "E0382";
      let code;
      try {
        act();
      } catch (error) {
        if (!(error instanceof OwnershipError)) throw error;
        code = error.code;
      }
      expect(code, String(act)).toBe(wanted);
      for (const call of alive && end && !code ? pending : []) {
        call.givenUp = true;
        wantedCodes.push(end === "leaves" ? "E0597" : "E0505");
      }
      if (end === "leaves" || (end && !code)) alive = false;
    }
    while (pending.length) await settle();
    expect(givenUp).toEqual(wantedCodes);
    expect(owner.borrows).toEqual({ shared: 0, mutable: false });
    owner[Symbol.dispose]();
    expect([ends.length, reported.splice(0).sort()]).toEqual([1, rejected.sort()]);
  }
}, 3_600_000);
