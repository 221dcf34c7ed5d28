import {
  BorrowError,
  configure,
  drop,
  LifetimeError,
  MoveError,
  own,
  Owned,
  OwnershipError,
  RustString,
  scope,
} from "ownership-ts";
import { readFileSync } from "node:fs";
import { afterEach, expect, test } from "vitest";
import { thrown } from "../support.js";

afterEach(() => configure({ trace: false }));

/** Each point of a traced message, with the comment on the line that it names. */
function points(fn) {
  configure({ trace: true });
  return [...thrown(fn).message.matchAll(/(\w+) here: (.+):(\d+):\d+/g)].map(
    ([, label, file, line]) => {
      const comment = readFileSync(file, "utf8").split("\n")[line - 1].split("// ")[1];
      return `${label}: ${comment}`;
    },
  );
}

test("a message gives the code, the name, the cure, and how to trace", () => {
  const list = own([1], { name: "list" });
  using _guard = list.borrow();
  expect(thrown(() => list.borrowMut()).message).toMatchInlineSnapshot(`
    "E0502: cannot mutably borrow \`list\` because it is borrowed as immutable
      help: release the guard first
      note: for locations, set OWNERSHIP_TRACE=1 or configure({ trace: true })"
  `);
});

test("each code has its class", () => {
  const owner = own(1);
  const guard = owner.borrow();
  expect(thrown(() => owner.move())).toBeInstanceOf(BorrowError);
  guard.release();
  expect(thrown(() => guard.value)).toBeInstanceOf(LifetimeError);
  owner.drop();
  expect(thrown(() => owner.value)).toBeInstanceOf(MoveError);
  expect(thrown(() => owner.value)).toBeInstanceOf(OwnershipError);
});

test("a traced reference names its own borrow, the conflict and the use", () => {
  expect(
    points(() => {
      const s = RustString.from("a b");
      s.slice(0, 1); // first
      const word = s.slice(2); // second
      s.clear(); // clear
      word.len(); // use
    }),
  ).toEqual(["borrowed: second", "conflict: clear", "used: use"]);
});

test("a traced conflict through a view names the guard", () => {
  expect(
    points(() => {
      const list = own({ items: [] });
      list.borrow(); // guard
      list.value.items.push(1); // push
    }),
  ).toEqual(["borrowed: guard", "conflict: push"]);
});

test("the end of a `using` block, whose line Vitest loses, gets no place and not a wrong one", () => {
  expect(
    points(() => {
      let dangling;
      {
        using list = own([1]);
        dangling = list.ref(); // borrow
      }
      dangling.value.at(0); // use
    }),
  ).toEqual(["borrowed: borrow", "used: use"]);
});

test("a traced use after a move or a release names it", () => {
  expect(
    points(() => {
      const a = own(1);
      a.move(); // move
      a.ref(); // use
    }),
  ).toEqual(["moved: move", "used: use"]);
  expect(
    points(() => {
      const guard = own(1).borrow(); // borrow
      guard.release(); // release
      guard.ref(); // use
    }),
  ).toEqual(["borrowed: borrow", "released: release", "used: use"]);
});

test.each([
  ["options", () => own(1, "name")],
  ["options", () => own(1, null)],
  ["options.drop", () => own(1, { drop: true })],
  ["options.dorp", () => own(1, { dorp() {} })],
  ["options.mutators", () => own(1, { mutators: {} })],
  ["options.trace", () => configure({ trace: 1 })],
  ["fn", () => own(1).with()],
  ["fn", () => scope({})],
  ["item", () => scope((s) => s.add({}))],
  ["owner", () => drop(own(1).ref())],
  ["new", () => new Owned(1)],
])("a wrong argument gets a TypeError that names `%s`", (name, call) => {
  expect(call).toThrow(TypeError);
  expect(call).toThrow(`\`${name}\``);
});

test.each([
  [{ id: 1, name: "a" }, "{ id, name }"],
  [{ a: 1, b: 2, c: 3, d: 4 }, "{ a, b, c, … }"],
  [{ "ann@example.com": 1 }, "{ … }"],
  [5, "number"],
  [new Map(), "Map"],
])("a value without a name is called by what it is: %o", (value, name) => {
  const owner = own(value);
  owner.move();
  expect(thrown(() => owner.value).message).toContain(`use of moved value \`${name}\``);
});

test("the use of an ended reference is told as a use, with what ended it", () => {
  const list = own([1]);
  const reader = list.ref();
  list.value.push(2);
  expect(thrown(() => reader.value.length).message.split("\n")[0]).toBe(
    "E0502: use of a shared borrow of `Array`, which ended when the value was changed",
  );
});

test.each([
  ["MoveError", (text) => [text.move(), text.len()]],
  [
    "BorrowError",
    () =>
      own([[1]])
        .ref()
        .value[0].push(1),
  ],
  ["BoundsError", (text) => text.slice(9)],
  ["CharBoundaryError", (text) => text.slice(1)],
  ["ParseError", (text) => text.parse("u8")],
  ["Utf8Error", () => RustString.fromUtf8([0xff])],
  ["TypeError", (text) => text.pushStr(1)],
])("the stack of a %s starts at the user's line", (name, fail) => {
  const { stack } = thrown(() => fail(RustString.from("é")));
  expect([stack.split(":")[0], /^ +at .*/m.exec(stack)[0]]).toEqual([
    name,
    expect.stringContaining("messages.test.ts"),
  ]);
});
