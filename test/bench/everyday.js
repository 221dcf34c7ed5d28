// The operations that every program uses, in the form of the jobs in `jobs.js`.
import { reactive, readonly } from "@vue/reactivity";
import { Mutex as AsyncMutex } from "async-mutex";
import "core-js/actual/disposable-stack/index.js";
import util from "node:util";
import { format, Mutex, own, resource, Vec } from "ownership-ts";
import { kept } from "./jobs.js";

let closed = 0;
class Conn {
  [Symbol.dispose]() {
    closed++;
  }
}

// Its state is outside it, as Vue's `readonly` would refuse the write.
let total = 0;
class Counter extends Conn {
  add(n) {
    return (total = (total + n) | 0);
  }
}

const rowsOf = (scale) => Array.from({ length: 1e4 * scale }, (_, x) => ({ id: x, pos: { x } }));

/** A copy of `loop` with type feedback of its own, which sees the names in `scope`. */
const fresh = (loop, scope) =>
  new Function(...Object.keys(scope), `return ${loop} /* ${fresh.count++} */`)(
    ...Object.values(scope),
  );
fresh.count = 0;

const lifetime = (name, manage) => ({
  name,
  peer: "core-js `DisposableStack`: make, `use`, `dispose`",
  per: 1000,
  make(scale) {
    const ours = () => {
      for (let i = 0; i < 1000 * scale; i++) (kept.ours = manage(new Conn()))[Symbol.dispose]();
    };
    const theirs = () => {
      for (let i = 0; i < 1000 * scale; i++) {
        const stack = (kept.theirs = new globalThis.DisposableStack());
        stack.use(new Conn());
        stack.dispose();
      }
    };
    return [fresh(ours, { scale, kept, manage, Conn }), theirs].map(
      (loop) => () => ((closed = 0), loop(), closed),
    );
  },
});

const methodCall = (name, manage) => ({
  name,
  peer: "@vue/reactivity `readonly`",
  per: 1000,
  make(scale) {
    const [owner, state] = [manage(new Counter()), readonly(new Counter())];
    const ours = () => {
      for (let i = 0; i < 1000 * scale; i++) owner.value.add(i);
    };
    const theirs = () => {
      for (let i = 0; i < 1000 * scale; i++) state.add(i);
    };
    return [fresh(ours, { scale, owner }), theirs].map(
      (loop) => () => ((total = 0), loop(), total),
    );
  },
});

export const EVERYDAY = [
  lifetime("`own(new Conn())` and its drop", own),
  lifetime("`resource(new Conn())` and its drop", resource),
  methodCall("`o.value.add(i)`, a class's method", own),
  methodCall("the same on a resource", resource),
  {
    name: "`Map` `set` and `get` through a view",
    peer: "@vue/reactivity `reactive`",
    per: 1000,
    make(scale) {
      const [view, state] = [own(new Map()).value, reactive(new Map())];
      const ours = () => {
        let sum = 0;
        for (let i = 0; i < 1000 * scale; i++) sum += (view.set(i & 255, i), view.get(i & 255));
        return sum;
      };
      const theirs = () => {
        let sum = 0;
        for (let i = 0; i < 1000 * scale; i++) sum += (state.set(i & 255, i), state.get(i & 255));
        return sum;
      };
      return [ours, theirs];
    },
  },
  {
    name: "`Vec.push({ i, p: { x: i } })`",
    peer: "`push` on @vue/reactivity `reactive([])`",
    per: 1000,
    make(scale) {
      const ours = () => {
        const list = (kept.ours = Vec.new());
        for (let i = 0; i < 1000 * scale; i++) list.push({ i, p: { x: i } });
        return list.len();
      };
      const theirs = () => {
        const list = (kept.theirs = reactive([]));
        for (let i = 0; i < 1000 * scale; i++) list.push({ i, p: { x: i } });
        return list.length;
      };
      return [ours, theirs];
    },
  },
  {
    name: "own and drop 10,000 rows `{ id, pos: { x } }`",
    peer: "`structuredClone`",
    make(scale) {
      const rows = rowsOf(scale);
      return [() => (own(rows).drop(), rows.length), () => structuredClone(rows).length];
    },
  },
  {
    name: "`clone()` of those rows",
    peer: "`structuredClone`",
    make(scale) {
      const [owner, rows] = [own(rowsOf(scale)), rowsOf(scale)];
      return [
        () => (kept.ours = owner.clone()).value.length,
        () => (kept.theirs = structuredClone(rows)).length,
      ];
    },
  },
  {
    name: "`JSON.stringify` of their owner",
    peer: "the same of @vue/reactivity `readonly`",
    make(scale) {
      const [owner, state] = [own(rowsOf(scale)), readonly(rowsOf(scale))];
      return [() => JSON.stringify(owner), () => JSON.stringify(state)];
    },
  },
  {
    name: '`format("{} of {}", i, "a")`',
    peer: "`Buffer.from(util.format(…))`",
    per: 1000,
    make(scale) {
      const ours = () => {
        for (let i = 0; i < 1000 * scale; i++) kept.ours = format("{} of {}", i, "a");
        return kept.ours.len();
      };
      const theirs = () => {
        for (let i = 0; i < 1000 * scale; i++)
          kept.theirs = Buffer.from(util.format("%d of %s", i, "a"));
        return kept.theirs.length;
      };
      return [ours, theirs];
    },
  },
  {
    name: "`iter().filter(f).map(g).sum()` of 100,000 numbers",
    peer: "`filter`, `map` and `reduce` of an array",
    make(scale) {
      const numbers = Array.from({ length: 1e5 * scale }, (_, i) => i);
      const list = Vec.from(numbers);
      return [
        () =>
          list
            .iter()
            .filter((n) => n % 3 > 0)
            .map((n) => n * 2)
            .sum(),
        () =>
          numbers
            .filter((n) => n % 3 > 0)
            .map((n) => n * 2)
            .reduce((a, b) => a + b, 0),
      ];
    },
  },
  {
    name: "an awaited call of a resource's async method",
    peer: "the bare call",
    per: 1000,
    make(scale) {
      const connect = () => ({ query: async (n) => n, close() {} });
      const [view, bare] = [resource(connect(), { drop: "close" }).value, connect()];
      const ours = async () => {
        let sum = 0;
        for (let i = 0; i < 1000 * scale; i++) sum += await view.query(i);
        return sum;
      };
      const theirs = async () => {
        let sum = 0;
        for (let i = 0; i < 1000 * scale; i++) sum += await bare.query(i);
        return sum;
      };
      return [ours, theirs];
    },
  },
  {
    name: "`await mutex.lock()` and release, uncontended",
    peer: "async-mutex `acquire` and release",
    per: 1000,
    make(scale) {
      const [mutex, peer] = [Mutex.new(0), new AsyncMutex()];
      const ours = async () => {
        for (let i = 0; i < 1000 * scale; i++) (await mutex.lock()).release();
        return mutex.borrows.mutable;
      };
      const theirs = async () => {
        for (let i = 0; i < 1000 * scale; i++) (await peer.acquire())();
        return peer.isLocked();
      };
      return [ours, theirs];
    },
  },
];
