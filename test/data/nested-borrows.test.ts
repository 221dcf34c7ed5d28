import { own, RustString } from "ownership-ts";
import { describe, expect, test } from "vitest";
import { codeOf } from "../support.js";

describe("a borrow is enforced", () => {
  test("a key from a shared view is stored as a clone, and is still found", () => {
    const lender = own([{ n: 1 }]);
    const [row] = lender.ref().value;
    for (const [keys, add] of [
      [own(new Set()).value, (set) => set.add(row)],
      [own(new Map()).value, (map) => map.set(row, 1)],
    ]) {
      [...add(add(keys)).keys()][0].n++;
      expect([row.n, keys.size, keys.delete(row), keys.size]).toEqual([1, 1, true, 0]);
    }
  });

  test("a shared borrow of the whole meets a mutable borrow of a nested owner", () => {
    const owner = own({ s: RustString.from("a"), deep: own({ inner: own({ n: own(1) }) }) });
    const writer = owner.value.s.refMut();
    owner.ref();
    expect(codeOf(() => writer.pushStr("b"))).toBe("E0502");
    using _guard = owner.value.deep.value.inner.value.n.borrowMut();
    for (const holder of [owner, owner.value.deep, owner.value.deep.value.inner])
      expect([codeOf(() => holder.borrow()), codeOf(() => holder.refMut())]).toEqual([
        "E0502",
        "E0499",
      ]);
  });
});
