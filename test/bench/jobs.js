// Each job is made at a `scale`, and gives our function and its peer. Both must return the same.
import { Box } from "@hazae41/box";
import { readonly } from "@vue/reactivity";
import { produce } from "immer";
import { own, Rc, RustString, Slice, SliceMut, Vec } from "ownership-ts";

/** Uses every kind of handle, so that no call site has seen fewer than in a real program. */
export function exercise() {
  for (let round = 0; round < 20_000; round++) {
    const nested = own({ list: [{ n: 1 }], map: new Map([[1, {}]]), inner: own(1) });
    nested.withMut(({ value: v }) => v.list.push({ n: v.inner.value + v.map.size + v.list[0].n }));
    nested.refMut().ref().unchecked();
    for (const owner of [nested, Vec.of(1, 2), Vec.of({}, {}), RustString.from("a é"), Rc.new(1)]) {
      const handles = [owner.borrow(), owner.borrow()];
      for (const guard of handles) JSON.stringify(guard.ref());
      for (const guard of handles) guard[Symbol.dispose]();
      owner.borrowMut().release();
      owner.withMut((reference) => reference.refMut().unchecked?.());
      owner.clone().drop();
      owner.move().drop();
    }
    const [list, text] = [Vec.of(1.5, 2), RustString.from("a b\n")];
    const lists = [
      () => list,
      () => list.refMut(),
      () => list.slice(),
      () => SliceMut.from([1]),
      () => Slice.from(new Uint8Array(1)),
    ];
    for (const make of lists) [make()].forEach((slice) => slice.index(slice.len() - 1));
    for (const make of [() => text, () => text.refMut(), () => text.asStr()]) {
      for (const line of make().slice(0, 4).lines())
        [...line.split(" "), ...line.splitWhitespace()].map(String);
      make().find("b");
    }
    text.refMut().pushStr("c");
    text.pushStr("d");
  }
}

const LINES = [
  "2024-05-01T12:00:00Z INFO request served in 12 ms from cache",
  "2024-05-01T12:00:01Z WARN диск почти полон осталось 3 ГБ",
  "2024-05-01T12:00:02Z INFO 用户 登录 成功 id=42",
  "2024-05-01T12:00:03Z ERROR naïve café retry 🦀 attempt 2",
].join("\n");

/** A log of about `scale` MB, as a flat string. */
const logOf = (scale) =>
  Buffer.from(
    `${LINES}\n`.repeat((scale * 1e6) / (Buffer.byteLength(LINES) + 1)).trimEnd(),
  ).toString();

const tableOf = (scale) => ({
  rows: Array.from({ length: 1000 * scale }, (_, x) => ({ id: x, pos: { x, y: 0 } })),
});

/** Where handles are put, so that the JIT cannot leave out making them. */
export const kept = { ours: undefined, theirs: undefined };

// The loops are written out for each side, as a shared one would mix their type feedback.
export const JOBS = [
  {
    name: "borrow, `unchecked()` read, release",
    peer: "@hazae41/box borrow, get, dispose",
    per: 1000,
    make(scale) {
      const [owner, box] = [own({ n: 1 }), Box.with({ n: 1 }, () => {})];
      const ours = () => {
        let sum = 0;
        for (let i = 0; i < 1000 * scale; i++) {
          const guard = (kept.ours = owner.borrow());
          sum += guard.unchecked().n;
          guard.release();
        }
        return sum;
      };
      const theirs = () => {
        let sum = 0;
        for (let i = 0; i < 1000 * scale; i++) {
          const guard = (kept.theirs = box.borrowOrThrow());
          sum += guard.get().n;
          guard[Symbol.dispose]();
        }
        return sum;
      };
      return [ours, theirs];
    },
  },
  {
    name: "move",
    peer: "@hazae41/box move",
    per: 1000,
    make(scale) {
      let [owner, box] = [own({ n: 1 }), Box.with({ n: 1 }, () => {})];
      const ours = () => {
        for (let i = 0; i < 1000 * scale; i++) owner = owner.move();
        return owner.unchecked().n;
      };
      const theirs = () => {
        for (let i = 0; i < 1000 * scale; i++) box = box.moveOrThrow();
        return box.get().n;
      };
      return [ours, theirs];
    },
  },
  {
    name: "new borrow, then `rows[i].pos.x` of 1,000 rows",
    peer: "immer `produce`",
    make(scale) {
      const [owner, base] = [own(tableOf(scale)), tableOf(scale)];
      const ours = () =>
        owner.with(({ value: { rows } }) => {
          let sum = 0;
          for (let i = 0; i < 1000 * scale; i++) sum += rows[i].pos.x;
          return sum;
        });
      const theirs = () => {
        let sum = 0;
        produce(base, ({ rows }) => {
          for (let i = 0; i < 1000 * scale; i++) sum += rows[i].pos.x;
        });
        return sum;
      };
      return [ours, theirs];
    },
  },
  {
    name: "the same on a borrow already held",
    peer: "@vue/reactivity `readonly`",
    make(scale) {
      const [guard, state] = [own(tableOf(scale)).borrow(), readonly(tableOf(scale))];
      const ours = () => {
        const { rows } = guard.value;
        let sum = 0;
        for (let i = 0; i < 1000 * scale; i++) sum += rows[i].pos.x;
        return sum;
      };
      const theirs = () => {
        const { rows } = state;
        let sum = 0;
        for (let i = 0; i < 1000 * scale; i++) sum += rows[i].pos.x;
        return sum;
      };
      return [ours, theirs];
    },
  },
  {
    name: "sum 1,000,000 numbers by `Slice.index`",
    peer: "a plain array loop",
    make(scale) {
      const numbers = Array.from({ length: 1e6 * scale }, (_, i) => i % 100);
      const slice = Slice.from(numbers);
      const ours = () => {
        let sum = 0;
        for (let i = 0, length = slice.len(); i < length; i++) sum += slice.index(i);
        return sum;
      };
      const theirs = () => {
        let sum = 0;
        for (let i = 0, { length } = numbers; i < length; i++) sum += numbers[i];
        return sum;
      };
      return [ours, theirs];
    },
  },
  {
    name: "`Str.slice`",
    peer: "`Buffer.subarray`",
    per: 1000,
    make(scale) {
      const [text, buffer] = [RustString.from(LINES).asStr(), Buffer.from(LINES)];
      const ours = () => {
        for (let i = 0; i < 1000 * scale; i++) kept.ours = text.slice(i & 15, 40);
        return kept.ours.len();
      };
      const theirs = () => {
        for (let i = 0; i < 1000 * scale; i++) kept.theirs = buffer.subarray(i & 15, 40);
        return kept.theirs.length;
      };
      return [ours, theirs];
    },
  },
  {
    name: '`lines()` then `split(" ")`, 1 MB of mixed scripts',
    peer: "`String.prototype.split`, twice",
    make(scale) {
      const log = logOf(scale);
      const text = RustString.from(log);
      const ours = () => {
        let words = 0;
        for (const line of text.lines())
          for (const word of line.split(" ")) words += word.len() > 0;
        return words;
      };
      const theirs = () => {
        let words = 0;
        for (const line of log.split("\n"))
          for (const word of line.split(" ")) words += word.length > 0;
        return words;
      };
      return [ours, theirs];
    },
  },
  {
    name: "100,000 short `pushStr`",
    peer: "`Buffer.write` into a doubling buffer",
    make(scale) {
      const pieces = ["hello ", "wörld ", "id=42;", "日本 "];
      const ours = () => {
        const text = (kept.ours = RustString.new());
        for (let i = 0; i < 1e5 * scale; i++) text.pushStr(pieces[i & 3]);
        return text.len();
      };
      const theirs = () => {
        let [buffer, length] = [Buffer.allocUnsafe(64), 0];
        for (let i = 0; i < 1e5 * scale; i++) {
          const piece = pieces[i & 3];
          if (length + 3 * piece.length > buffer.length)
            buffer = Buffer.concat([buffer], 2 * buffer.length);
          length += buffer.write(piece, length);
        }
        kept.theirs = buffer;
        return length;
      };
      return [ours, theirs];
    },
  },
  {
    name: "`RustString.from`, 1 MB",
    peer: "`Buffer.from`",
    make(scale) {
      const log = logOf(scale);
      return [
        () => (kept.ours = RustString.from(log)).len(),
        () => (kept.theirs = Buffer.from(log)).length,
      ];
    },
  },
  {
    name: "`RustString.from`, 12 bytes",
    peer: "`Buffer.from`",
    per: 1000,
    make(scale) {
      const ours = () => {
        for (let i = 0; i < 1000 * scale; i++) kept.ours = RustString.from("hello wörld");
        return kept.ours.len();
      };
      const theirs = () => {
        for (let i = 0; i < 1000 * scale; i++) kept.theirs = Buffer.from("hello wörld");
        return kept.theirs.length;
      };
      return [ours, theirs];
    },
  },
  {
    name: "`toString()`, 1 MB",
    peer: "`Buffer.toString`",
    make(scale) {
      const [text, buffer] = [RustString.from(logOf(scale)), Buffer.from(logOf(scale))];
      return [
        () => (kept.ours = text.toString()).length,
        () => (kept.theirs = buffer.toString()).length,
      ];
    },
  },
  {
    name: "`find` that misses, 1 MB",
    peer: "`Buffer.indexOf`",
    make(scale) {
      const [text, buffer] = [RustString.from(logOf(scale)), Buffer.from(logOf(scale))];
      return [() => text.find("request failed") ?? -1, () => buffer.indexOf("request failed")];
    },
  },
];

/** Other costs: what is measured, what it is held against, and the two functions. */
export function overheads(configure) {
  const [guard, table] = [own(tableOf(1)).borrow(), tableOf(1)];
  const readers = [() => guard.value.rows, () => guard.unchecked().rows, () => table.rows].map(
    (rowsOf) =>
      // A function of its own for each, so that the views do not slow the bare loop down.
      new Function(
        "rowsOf",
        `return () => { /* ${rowsOf} */ const rows = rowsOf(); let sum = 0; for (let i = 0; i < 1000; i++) sum += rows[i].pos.x; return sum; }`,
      )(rowsOf),
  );
  const traced = (fn) => () => {
    configure({ trace: true });
    const result = fn();
    configure({ trace: false });
    return result;
  };
  const [[borrow], [move]] = JOBS.slice(0, 2).map((job) => job.make(1));
  return [
    ["`rows[i].pos.x` through views", "bare objects", readers[0], readers[2]],
    ["`rows[i].pos.x` after `unchecked()`", "bare objects", readers[1], readers[2]],
    ["borrow, read, release with tracing", "tracing off", traced(borrow), borrow],
    ["move with tracing", "tracing off", traced(move), move],
  ];
}
