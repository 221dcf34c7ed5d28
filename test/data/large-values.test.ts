import { own, Vec } from "ownership-ts";
import { describe, expect, test } from "vitest";
import { codeOf } from "../support.js";

describe("large values", () => {
  test("a list of 20,000 nested owners is walked, borrowed and written", () => {
    let list = own({ n: 0 });
    for (let i = 0; i < 20_000; i++) list = own({ n: 0, next: list });
    let last;
    for (let node = list; node; node = node.value.next) (last = node).value.n++;
    let sum = 0;
    for (let node = list; node; node = node.ref().value.next) sum += node.with((r) => r.value.n);
    list.move();
    expect([sum, codeOf(() => last.value.n)]).toEqual([20_001, "E0382"]);
  });

  test("a list that grows at its head keeps its last owner, and drops it once", () => {
    let drops = 0;
    const tail = () => ({ last: own(0, { drop: () => drops++ }) });
    const [whole, field] = [own(tail()), own({ head: tail() })];
    for (let i = 0; i < 20_000; i++) {
      whole.value = { next: whole.value };
      field.value.head = { next: field.value.head };
    }
    for (let i = 0; i < 20_000; i++) field.value.head = field.value.head.next;
    expect(drops).toBe(0);
    whole.value = {};
    field.drop();
    expect(drops).toBe(2);
  });

  test("a vector grows to its limit in one step, and no further", () => {
    const list = Vec.of(1);
    list.resize(2 ** 21 + 5, 7);
    expect([list.len(), list.first(), list.last()]).toEqual([2 ** 21 + 5, 1, 7]);
    expect(() => list.resize(2 ** 26 + 1, 0)).toThrow("capacity overflow");
    expect(() => list.resize(2 ** 26, {})).toThrow("capacity overflow");
  });
});
