import assert from "node:assert/strict";
import { test } from "node:test";
import { own, RustString, Vec } from "ownership-ts";
import { assertNoLeaks, dropSpy } from "ownership-ts/testing";

test("passes when all is dropped", () => assertNoLeaks(() => own(dropSpy()).move().drop()));

test("passes on different contents", () => {
  assert.notDeepEqual(Vec.of(1), Vec.of(2));
  assert.notDeepEqual(RustString.from("a"), RustString.from("b"));
  assert.notDeepEqual(own({ id: 1 }), own({ id: 2 }));
});

test("fails on a leaked owner", () =>
  assertNoLeaks(() => {
    own(dropSpy()); // owner
  }));

test("fails on a forgotten guard", () =>
  assertNoLeaks(async () => {
    const list = await Promise.resolve(Vec.of(1));
    list.borrow(); // guard
  }));
