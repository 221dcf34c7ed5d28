import { own, Rc, resource as manage, Vec } from "ownership-ts";
import {
  assertNoLeaks,
  dropSpy,
  LeakError,
  matchers,
  startTracking,
  track,
} from "ownership-ts/testing";
import { describe, expect, test } from "vitest";
import { hooks } from "../../src/core/observer.js";
import { liveHeap, thrown } from "../support.js";

const tick = () => new Promise((resolve) => setTimeout(resolve));
const resource = (name) => own(dropSpy(name));
const names = ({ leaks }) => leaks.map(({ kind, name }) => `${kind} ${name}`);

describe("leaks", () => {
  test("are owners with a destructor, and guards", () => {
    const program = () => {
      resource("kept").move();
      resource("dropped").drop();
      resource("taken").intoInner();
      own(1, { name: "plain" }).borrow();
      Vec.of(1).with(() => {});
    };
    expect(names(track(program))).toEqual(["owner kept", "guard plain"]);
    expect(names(track(program, { all: true }))).toEqual([
      "owner kept",
      "owner plain",
      "guard plain",
      "owner Vec",
    ]);
  });

  test("are the roots of trees", () => {
    const report = track(() => {
      own({ list: Vec.of(resource("a"), resource("b")) }, { name: "root" });
      Vec.of(resource("popped")).pop();
    });
    expect(names(report)).toEqual(["owner root", "owner popped"]);
  });

  test("count a cycle of Rcs once, and a Weak breaks it", () => {
    const ring = (link) => () => {
      using a = Rc.new({ spy: resource("spy") }, { name: "a" });
      using b = Rc.new({}, { name: "b" });
      a.withMut((node) => void (node.value.next = b.clone()));
      b.withMut((node) => void (node.value.next = a[link]()));
    };
    expect(track(ring("clone")).leaks).toMatchObject([{ kind: "owner", cycle: ["a", "b"] }]);
    expect(() => assertNoLeaks(ring("clone"))).toThrow("a cycle of Rcs keeps itself alive (a, b)");
    expect(track(ring("downgrade"), { all: true })).toMatchObject({
      leaks: [],
      dropOrder: ["a", "spy", "b"],
    });
  });

  test("name the forgotten Rc handle, and not the value", () => {
    const report = track(() => {
      using first = Rc.new(dropSpy("db"));
      first.clone();
    });
    expect(names(report)).toEqual(["owner Rc<db>"]);
  });

  test("from one line are grouped in the message", () => {
    const error = thrown(() =>
      assertNoLeaks(() => Array.from({ length: 500 }, () => resource("row"))),
    );
    expect(error).toBeInstanceOf(LeakError);
    expect([error.leaks.length, error.message.split("\n").length]).toEqual([500, 6]);
    expect(error.message).toContain("500 leaks from this line");
  });

  test("give way to the function's own error", async () => {
    expect(() => assertNoLeaks(() => JSON.parse(resource("{").value.name))).toThrow(SyntaxError);
    await expect(assertNoLeaks(async () => JSON.parse(resource("{").value.name))).rejects.toThrow(
      SyntaxError,
    );
    expect(hooks.observer).toBeUndefined();
  });

  test("include a guard on an older value, but not that value", () => {
    const older = resource("older");
    expect(names(track(() => older.borrow()))).toEqual(["guard older"]);
  });
});

describe("trackers", () => {
  test("that run concurrently see only their own values, wherever those drop", async () => {
    let handed;
    const reports = await Promise.all([
      track(async () => {
        handed = resource("handed");
        await tick();
        resource("a");
      }),
      track(async () => {
        handed.drop();
        await tick();
        resource("b");
      }),
    ]);
    expect(reports.map(names)).toEqual([["owner a"], ["owner b"]]);
  });

  test("nest", () => {
    const tracker = startTracking();
    let inner;
    const outer = track(() => {
      resource("outer");
      inner = track(() => resource("inner"));
    });
    const report = tracker.stop();
    expect([inner, outer, report].map(names)).toEqual([
      ["owner inner"],
      ["owner outer", "owner inner"],
      ["owner outer", "owner inner"],
    ]);
    expect(tracker.stop()).toBe(report);
  });

  test("draw lives and guards beside their source lines", () => {
    const report = track(() => {
      const file = own(dropSpy("file"));
      const list = own([1], { name: "list" });
      const guard = file.borrow();
      list.borrowMut();
      guard.release();
      file.move().drop();
    });
    expect(report.events.map(({ kind }) => kind)).toEqual([
      "own",
      "own",
      "borrow",
      "borrowMut",
      "release",
      "move",
      "drop",
    ]);
    expect(`\n${report.timeline().replace(/:\d+ +/g, ":N  ")}`).toMatchInlineSnapshot(`
      "
      o        own file                track.test.ts:N  const file = own(dropSpy("file"));
      | o      own list                track.test.ts:N  const list = own([1], { name: "list" });
      | | &    borrow file             track.test.ts:N  const guard = file.borrow();
      | | : M  borrowMut list          track.test.ts:N  list.borrowMut();
      | | ' :  release file            track.test.ts:N  guard.release();
      > |   :  move file               track.test.ts:N  file.move().drop();
      x |   :  drop file               track.test.ts:N  file.move().drop();
        |   !  list is never released"
    `);
  });
});

describe("matchers", () => {
  expect.extend(matchers);

  test("pass on the real state, and say what it is when they fail", () => {
    const owner = own(1, { name: "n" });
    const guard = owner.borrow();
    expect(owner).toBeOwned();
    expect(owner).toBeBorrowed();
    expect(() => expect(owner).toBeMutablyBorrowed()).toThrow(
      "expected `n` to be mutably borrowed, but it is owned, with 1 shared guard",
    );
    guard.release();
    expect(owner).not.toBeBorrowed();
    owner.move();
    expect(owner).not.toBeDropped();
    expect(() => expect(owner).not.toBeMoved()).toThrow(
      /not to be moved, but it was moved at .*track.test.ts:\d+/,
    );
    expect(() => expect({}).not.toBeMoved()).toThrow("must be an owner");
  });

  test("toThrowOwnership checks the class and the code", async () => {
    const owner = own(1);
    owner.drop();
    expect(() => owner.drop()).toThrowOwnership();
    expect(() => JSON.parse("{")).not.toThrowOwnership();
    expect(() => expect(() => owner.drop()).toThrowOwnership("E0499")).toThrow(
      "to throw E0499, but it threw MoveError: E0382",
    );
    await expect(owner.dropAsync()).rejects.toThrowOwnership("E0382");
    expect(() => expect(() => owner.dropAsync()).not.toThrowOwnership()).toThrow(".rejects");
  });
});

describe("long runs", () => {
  test("the check's memory follows what is live", () => {
    assertNoLeaks(() => {
      using list = own([1]);
      const before = liveHeap();
      for (let i = 0; i < 5000; i++) list.withMut(() => resource("brief").drop());
      expect(liveHeap() - before).toBeLessThan(1_000_000);
    });
  });

  test("a timeline is capped and says so, and the events are all there", () => {
    const report = track(() => {
      const list = own([1]);
      for (let i = 0; i < 1500; i++) list.withMut(() => {});
    });
    const rows = report.timeline().split("\n");
    expect([rows[0], rows.length, report.events.length]).toEqual([
      "(2001 earlier events are left out)",
      1001,
      3001,
    ]);
    expect(report.events[1].at).toMatch(/track.test.ts:\d+/);
  });
});

test("what is stored in an older owner is no leak, unless it is taken out again", () => {
  const [list, shared] = [Vec.new(), Rc.new(new Map())];
  const report = track(() => {
    list.extend([resource("kept"), resource("popped")]);
    list.pop();
    shared.withMut((map) => void map.value.set(1, { deep: resource("mapped") }));
  });
  expect(names(report)).toEqual(["owner popped"]);
});

test("a leaked resource is one leak, and a pending call is named", () => {
  const older = manage({ wait: () => new Promise(() => {}) }, { name: "older", drop() {} });
  expect(names(track(() => manage(dropSpy("stream"), { borrowsFrom: older })))).toEqual([
    "owner stream",
  ]);
  expect(() => assertNoLeaks(() => void older.value.wait())).toThrow("`wait()` is in flight");
});
