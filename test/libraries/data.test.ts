// Libraries that are given deep views of data.
import { expect, test } from "vitest";
import { load } from "./support.js";

const { own, unchecked } = load("ownership-ts");
const _ = load("lodash");
const { z } = load("zod");

const make = () => ({
  rows: [
    { id: 2, tags: ["b"] },
    { id: 1, tags: ["a"] },
  ],
  at: new Date(1500),
  index: new Map([["a", { n: 1 }]]),
  seen: new Set([1]),
  pattern: /a/g,
  bytes: Uint8Array.of(1, 2),
});

const Schema = z.object({
  rows: z.array(z.object({ id: z.number(), tags: z.array(z.string()).readonly() })),
  at: z.date(),
  index: z.map(z.string(), z.object({ n: z.number() })),
  seen: z.set(z.number()),
  bytes: z.instanceof(Uint8Array),
});

test.each([
  ["cloneDeep", (data) => _.cloneDeep(_.pick(data, "rows", "at", "pattern"))],
  [
    "isEqual",
    (data) => _.isEqual(_.omit(data, "bytes", "pattern"), _.omit(make(), "bytes", "pattern")),
  ],
  ["sortBy and groupBy", ({ rows }) => JSON.stringify(_.groupBy(_.sortBy(rows, "id"), "tags"))],
  ["merge and set", (data) => _.set(_.merge(data, { rows: [{ id: 9 }] }), "x.y", 1).rows[0].id],
  [
    "remove and pull",
    ({ rows }) => [_.remove(rows, { id: 1 }).length, _.pull(rows, rows[0]).length],
  ],
  ["zod", (data) => JSON.stringify(Schema.parse(data))],
])("%s gives the same for a view as for its object", (_name, program) => {
  expect(program(own(make()).value)).toEqual(program(make()));
});

test("what asks the engine for a value's kind needs unchecked()", () => {
  const view = own(make()).value;
  const kinds = (data) => [_.isDate(data.at), _.isMap(data.index), _.isTypedArray(data.bytes)];
  expect([kinds(view), kinds(unchecked(view))]).toEqual([
    Array(3).fill(false),
    Array(3).fill(true),
  ]);
});

test("cloneDeep, which would lose the entries of a map or a set, is refused with the cure", () => {
  const view = own(make()).value;
  for (const part of [view, view.seen]) expect(() => _.cloneDeep(part)).toThrow("unchecked");
});
