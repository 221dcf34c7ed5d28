import fc from "fast-check";
import { own, OwnershipError, RustString, Vec } from "ownership-ts";
import { describe, expect, test } from "vitest";
import { codeOf, isCollected, liveHeap } from "../support.js";

const OWNERS = {
  Owned: () => own([1]),
  Vec: () => Vec.of(1),
  RustString: () => RustString.from("a"),
};
const read = (handle) => JSON.stringify(handle);

describe.each(Object.entries(OWNERS))("%s", (_, make) => {
  test("guards are counted, and releasing twice does nothing", () => {
    const owner = make();
    const [a, b] = [owner.borrow(), owner.borrow()];
    expect(owner.borrows).toEqual({ shared: 2, mutable: false });
    a.release();
    a.release();
    expect([owner.borrows.shared, codeOf(() => read(a)), read(b)]).toEqual([
      1,
      "E0597",
      read(owner),
    ]);
  });

  test("a new guard or a move revives nothing, though it may reuse a loan", () => {
    let owner = make();
    const dead = [];
    for (let round = 0; round < 12; round++) {
      const guard = round % 2 ? owner.borrow() : owner.borrowMut();
      expect(dead.map((handle) => codeOf(() => read(handle)))).toEqual(dead.map(() => "E0597"));
      dead.forEach((handle) => handle.release?.());
      expect(owner.borrows).toEqual({ shared: round % 2, mutable: !(round % 2) });
      dead.push(guard, ...(round % 3 ? [] : [guard.ref()]));
      guard.release();
      const old = owner;
      if (round % 4 === 3) owner = owner.move();
      expect(old.state).toBe(old === owner ? "owned" : "moved");
    }
  });

  test("the try forms give undefined on a conflict, and throw on a dead owner", () => {
    const owner = make();
    {
      using _reader = owner.tryBorrow();
      expect(owner.tryBorrowMut()).toBeUndefined();
    }
    {
      using _writer = owner.tryBorrowMut();
      expect([owner.tryBorrow(), owner.borrows.mutable]).toEqual([undefined, true]);
    }
    owner.move();
    expect([codeOf(() => owner.tryBorrow()), owner.state, owner.borrows.shared]).toEqual([
      "E0382",
      "moved",
      0,
    ]);
  });

  test("what derives from a guard ends with it, and cannot release it", () => {
    const guard = make().borrowMut();
    const derived = guard.refMut().ref();
    expect(derived.release).toBeUndefined();
    guard.release();
    expect(codeOf(() => read(derived))).toBe("E0597");
  });

  test("a refused operation ends no reference", () => {
    const owner = make();
    const reference = owner.ref();
    using _guard = owner.borrow();
    expect([codeOf(() => owner.move()), codeOf(() => owner.refMut())]).toEqual(["E0505", "E0502"]);
    expect(read(reference)).toBe(read(owner));
  });

  test("`with` releases on a return, a throw and a rejection", async () => {
    const owner = make();
    expect(codeOf(() => read(owner.with((r) => r)))).toBe("E0597");
    expect(() => owner.withMut(() => JSON.parse("{"))).toThrow(SyntaxError);
    const task = owner.withMut(() => Promise.reject(new Error("no")));
    expect(owner.borrows.mutable).toBe(true);
    await expect(task).rejects.toThrow("no");
    expect(owner.borrows).toEqual({ shared: 0, mutable: false });
  });

  test("an owner that outlived its scope is dropped; a reference has dangled", () => {
    const owner = make();
    const reference = owner.ref();
    owner[Symbol.dispose]();
    expect([owner.state, codeOf(() => read(owner)), codeOf(() => read(reference))]).toEqual([
      "dropped",
      "E0382",
      "E0597",
    ]);
  });
});

test("guards follow RefCell's rules under any interleaving, and the destructor runs once", async () => {
  const action = fc.constantFrom(
    "borrow",
    "borrowMut",
    "with",
    "withMut",
    "read",
    "assign",
    "move",
    "drop",
    "dropAsync",
    "leave",
  );
  const task = fc.array(fc.record({ action, fails: fc.boolean() }), { maxLength: 5 });

  await fc.assert(
    fc.asyncProperty(
      fc.scheduler(),
      fc.array(task, { maxLength: 4 }),
      fc.boolean(),
      async (scheduler, tasks, dropThrows) => {
        const pause = () => scheduler.schedule(Promise.resolve());
        const dropped = [];
        const destroy = (id) => {
          dropped.push(id);
          if (dropThrows) throw new Error("planned");
        };
        let values = 1;
        let owner = own(0, { drop: destroy, dropAsync: (id) => pause().then(() => destroy(id)) });
        // As in RefCell: the number of readers, or -1 for the writer.
        const model = { flag: 0, byHand: 0, alive: true };

        function expected(action) {
          if (!model.alive) return action === "leave" ? undefined : "E0382";
          if (["borrow", "with", "read"].includes(action))
            return model.flag < 0 ? "E0502" : undefined;
          if (!model.flag) return undefined;
          // The end of a scope gives an awaited `with` up, and only a guard held by hand is an error.
          if (action === "leave" && !model.byHand) return undefined;
          if (action.endsWith("Mut")) return model.flag < 0 ? "E0499" : "E0502";
          return { assign: "E0506", leave: "E0597" }[action] ?? "E0505";
        }

        async function hold(reference, action, fails) {
          const weight = action.endsWith("Mut") ? -1 : 1;
          const byHand = +action.startsWith("borrow");
          model.flag += weight;
          model.byHand += byHand;
          await pause();
          expect(owner.borrows).toEqual({
            shared: model.alive ? Math.max(model.flag, 0) : 0,
            mutable: model.alive && model.flag < 0,
          });
          expect(model.alive ? reference.value : codeOf(() => reference.value)).toBe(
            model.alive ? values - 1 : "E0597",
          );
          model.flag -= weight;
          model.byHand -= byHand;
          if (fails) throw new Error("planned");
        }

        async function perform({ action, fails }, refused) {
          if (action.startsWith("with")) {
            return owner[action]((reference) => hold(reference, action, fails)).catch((error) => {
              if (!(model.givenUp && error.code === "E0597")) throw error;
            });
          }
          if (action === "leave" && model.alive) model.givenUp = !model.byHand;
          if (action.startsWith("borrow")) {
            using guard = owner[action]();
            return await hold(guard, action, fails);
          }
          if (action === "read") return expect(owner.value).toBe(values - 1);
          if (action === "move") return void (owner = owner.move());
          if (action === "assign") return void (owner.value = refused ? -1 : values++);
          if (action === "leave" || !refused) model.alive = false;
          return action === "leave" ? owner[Symbol.dispose]() : owner[action]();
        }

        async function step(planned) {
          await pause();
          const code = expected(planned.action);
          const error = await perform(planned, code).then(
            () => undefined,
            (error) => error,
          );
          if (
            error &&
            !(error instanceof OwnershipError) &&
            error.name !== "SuppressedError" &&
            error.message !== "planned"
          )
            throw error;
          expect((error?.error ?? error)?.code).toBe(code);
        }

        const all = async () => {
          await Promise.all(
            tasks.map(async (steps) => {
              for (const planned of steps) await step(planned);
            }),
          );
          await step({ action: "leave" });
        };
        await scheduler.waitFor(all());
        expect(dropped.sort((a, b) => a - b)).toEqual([...Array(values).keys()]);
      },
    ),
    { seed: 1, numRuns: 400 },
  );
});

describe("size", () => {
  test("a chain of 100,000 reborrows ends without recursion", () => {
    const owner = own(1);
    let last = owner.refMut();
    for (let i = 0; i < 100_000; i++) last = last.refMut();
    owner.value = 2;
    expect(codeOf(() => last.value)).toBe("E0506");
  });

  test("ten million borrows leave the owner's memory flat", () => {
    const owner = own({ n: 1 });
    const before = liveHeap();
    {
      using _held = owner.borrow();
      for (let i = 0; i < 4_000_000; i++) {
        owner.borrow().release();
        owner.ref();
      }
    }
    for (let i = 0; i < 2_000_000; i++) owner.refMut();
    expect(liveHeap() - before).toBeLessThan(2_000_000);
    expect(owner.value.n).toBe(1);
  });

  test.each(["drop", "move", "intoInner"])(
    "after %s, the old handle and its references keep nothing alive",
    async (end) => {
      const [owner, reference, weak] = (() => {
        const value = { big: [] };
        const owner = own(value);
        const reference = owner.ref();
        expect([owner.value.big.length, reference.value.big.length]).toEqual([0, 0]);
        const next = owner[end]();
        if (end === "move") next.drop();
        return [owner, reference, new WeakRef(value)];
      })();
      expect(await isCollected(weak)).toBe(true);
      expect([codeOf(() => owner.value), codeOf(() => reference.value)]).toEqual([
        "E0382",
        "E0505",
      ]);
    },
  );

  test("a moved-from handle does not keep the new owner's value alive", async () => {
    const [owner, weak] = ((value) => [own(value), new WeakRef(value)])({});
    owner.move();
    expect([await isCollected(weak), owner.state]).toEqual([true, "moved"]);
  });
});
