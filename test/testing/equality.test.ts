import assert from "node:assert";
import { own, Rc, RustString, Slice, Str, Vec } from "ownership-ts";
import { handleEquality, handleSerializer } from "ownership-ts/testing";
import { describe, expect, test } from "vitest";

const MAKERS = Object.entries({
  Owned: (n) => own({ n }),
  Ref: (n) => own(n).ref(),
  guard: (n) => own(n).borrowMut(),
  element: (n) => Vec.of(0, 1, 2).indexMut(n),
  Vec: (n) => Vec.of(n),
  Slice: (n) => Slice.from([0, 1, 2]).slice(n),
  RustString: (n) => RustString.from(`${n}`),
  Str: (n) => Str.from("012").slice(n),
  Rc: (n) => Rc.new(n),
});

test.each(MAKERS)(
  "with no set-up, two of %s with different contents are never equal",
  (_, make) => {
    expect(make(1)).not.toEqual(make(2));
    expect(make(1)).not.toStrictEqual(make(2));
    assert.notDeepEqual(make(1), make(2));
    assert.notDeepStrictEqual(make(1), make(2));
  },
);

test.each([
  (n) => new Map([[0, { n }]]),
  (n) => new Set([n]),
  (n) => new Date(n),
  (n) => Buffer.of(n),
])("node:assert tells views apart by their contents: %s", (make) => {
  assert.deepStrictEqual(own(make(1)).value, own(make(1)).value);
  assert.notDeepStrictEqual(own(make(1)).value, own(make(2)).value);
  assert.notDeepStrictEqual(own(make(1)).value, make(2));
  expect(own(make(1)).value).not.toEqual(make(2));
});

describe("with the tester and the serializer", () => {
  test.each(MAKERS)("two of %s are equal by their contents", (_, make) => {
    expect.addEqualityTesters([handleEquality]);
    expect(make(1)).toEqual(make(1));
    expect(make(1)).not.toEqual(make(2));
  });

  test("comparing is no access, tells views apart and ends on a cycle", () => {
    const list = Vec.of(1);
    const writer = list.refMut();
    expect(list).toEqual(Vec.of(1));
    writer.push(2);
    expect(own(new Date(1)).value).toEqual(new Date(1));
    expect(own(new Date(1)).value).not.toEqual(own(new Date(2)).value);
    const ring = () =>
      [Rc.new({})].map((rc) => (rc.withMut((node) => void (node.value.next = rc.clone())), rc))[0];
    expect(ring()).toEqual(ring());
  });

  test("snapshots show contents and states", () => {
    expect.addSnapshotSerializer(handleSerializer);
    const moved = own(1);
    moved.move();
    expect([Vec.of(RustString.from("a")), moved, own(new Set([1])).value]).toMatchInlineSnapshot(`
      [
        Vec([
          RustString("a"),
        ]),
        Owned(<moved>),
        Set {
          1,
        },
      ]
    `);
  });
});
