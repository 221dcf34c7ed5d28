// Owners where programs keep them, in the form of the jobs in `jobs.js`.
import "core-js/actual/disposable-stack/index.js";
import { own, Rc, resource, Slice, Str, Vec } from "ownership-ts";
import { kept } from "./jobs.js";

let closed = 0;
class Conn {
  async query(n) {
    return n;
  }
  [Symbol.dispose]() {
    closed++;
  }
}
const open = () => resource(new Conn());

/** `count` lifetimes of `size` resources each, beside a stack of as many. `prepare` gives one lifetime. */
const besideStack = (name, size, prepare, count = 1000 / size) => ({
  name,
  peer: `core-js \`DisposableStack\` of ${size}`,
  per: count,
  make(scale) {
    const once = prepare();
    const ours = () => {
      for (let i = 0; i < count * scale; i++) once(i);
    };
    const theirs = () => {
      for (let i = 0; i < count * scale; i++) {
        const stack = (kept.theirs = new globalThis.DisposableStack());
        for (let at = 0; at < size; at++) stack.use(new Conn());
        stack.dispose();
      }
    };
    return [ours, theirs].map((loop) => () => ((closed = 0), loop(), closed));
  },
});

export const KEEPING = [
  besideStack("`rc.clone().drop()`", 1, () => {
    const shared = Rc.from(open());
    // Nothing closes here, so a handle's drop is counted in its place.
    return () => ((kept.ours = shared.clone()).drop(), (closed += shared.strongCount()));
  }),
  besideStack("`own({ a: open(), b: open() }).drop()`", 2, () => () => {
    (kept.ours = own({ a: open(), b: open() })).drop();
  }),
  besideStack("100 resources pushed to a `Vec`, and its drop", 100, () => () => {
    const list = (kept.ours = Vec.new());
    for (let at = 0; at < 100; at++) list.push(open());
    list.drop();
  }),
  besideStack("a resource set in an owned `Map`, and deleted", 1, () => {
    const { value: map } = own(new Map());
    return (key) => map.set(key, open()).delete(key);
  }),
  {
    name: "`await db.with((lent) => lent.value.query())`",
    peer: "the bare call",
    per: 1000,
    make(scale) {
      const [db, bare] = [open(), new Conn()];
      const ours = async () => {
        let sum = 0;
        for (let i = 0; i < 1000 * scale; i++) sum += await db.with((lent) => lent.value.query(i));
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
    name: "`Str.fromUtf8` of a slice of 32 bytes",
    peer: "`TextDecoder`",
    per: 1000,
    make(scale) {
      const bytes = new TextEncoder().encode("<<sensors/kitchen/température/0017>>");
      const [slice, part] = [Slice.from(own(bytes)).slice(2, 34), bytes.subarray(2, 34)];
      const decoder = new TextDecoder("utf-8", { fatal: true });
      const ours = () => {
        for (let i = 0; i < 1000 * scale; i++) kept.ours = Str.fromUtf8(slice);
        return `${kept.ours}`;
      };
      const theirs = () => {
        for (let i = 0; i < 1000 * scale; i++) kept.theirs = decoder.decode(part);
        return kept.theirs;
      };
      return [ours, theirs];
    },
  },
  {
    name: "`iterMut` that adds to one field of 20,000 records",
    peer: "a plain `for…of`",
    make(scale) {
      const rows = () => Array.from({ length: 2e4 * scale }, (_, x) => ({ x, speed: x % 7 }));
      const [list, plain] = [Vec.from(rows(), { views: "debug" }), rows()];
      const ours = () => {
        for (const { value: row } of list.iterMut()) row.x = (row.x + row.speed) % 1000;
        return list.len();
      };
      const theirs = () => {
        for (const row of plain) row.x = (row.x + row.speed) % 1000;
        return plain.length;
      };
      return [ours, theirs];
    },
  },
];
