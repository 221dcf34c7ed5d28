// Whole random programs, each run four ways: plain, with default views, and with `views: "debug"` on and off.
import { configure, Mutex, own, Rc, RustString, Slice, Vec } from "ownership-ts";
import { afterEach, expect, test } from "vitest";
import { random } from "../conformance/random.js";
import { stepsOr } from "../support.js";

class Graph {
  nodes = [0, 1, 2].map((id) => ({ id, hits: 0 }));
  edges = [];
  kept = [];
  #calls = 0;
  bump = (by) => (this.#calls += by);

  link(edge) {
    this.edges.push(edge);
  }
  degree(node) {
    return this.edges.filter(({ from }) => from === node).length;
  }
  expand(node, queue) {
    queue.push(this.nodes[(node.id + 1) % 3]);
  }
  emit(event) {
    event.cancel = ++event.target.hits > 1;
  }
  keep(list) {
    this.kept.push(list);
  }
  touchKept() {
    for (const list of this.kept) list.push({ id: 9, hits: list[0].hits++ });
  }
  each(visit) {
    return this.nodes.map((node) => visit(node));
  }
  get calls() {
    return this.#calls;
  }
  toJSON() {
    return [this.nodes, this.edges, this.kept, this.#calls];
  }
}

const record = () => ({ rows: [{ id: 3, hits: 0 }], byId: new Map(), seen: new Set(), slot: {} });

/** What stands for every handle in the plain program. */
class Plain {
  constructor(value) {
    this.value = value;
  }
  withMut(use) {
    return use(this);
  }
  tryLock() {
    return this;
  }
  release() {}
  toJSON() {
    return structuredClone(this.value);
  }
}

function locked(lock, use) {
  const guard = lock.tryLock();
  try {
    return use(guard.value);
  } finally {
    guard.release();
  }
}

/** Each takes the program's state and a small number, and what it gives is part of the result. */
const STEPS = [
  // What the program holds.
  (s, n) => void (s.held = s.book.value.rows[n] ?? s.held),
  (s, n) => void (s.held = s.graph.value.nodes[n]),
  (s, n) => void (s.held = s.other.value.rows[n] ?? s.held),
  (s, n) => void (s.held = { id: n, hits: 0 }),
  (s) => void (s.list = [s.held]),
  (s) => s.held.hits++,
  (s) => s.list.push(s.held),
  (s) => s.list.map(({ id, hits }) => [id, hits]),
  // Built-in containers.
  (s) => s.book.value.rows.push(s.held),
  (s) => s.other.value.rows.unshift(s.held),
  (s) => s.book.value.rows.indexOf(s.held),
  (s) => s.other.value.rows.includes(s.held),
  (s, n) => s.book.value.byId.set(n, s.held).size,
  (s) => s.book.value.seen.add(s.held).size,
  (s) => s.book.value.seen.delete(s.held),
  (s) => void (s.book.value.slot = { list: [...s.list] }),
  (s, n) => void (s.book.value = { ...s.book.value, n }),
  (s, n) => s.book.withMut(({ value }) => value.rows.splice(n, 1).length),
  (s) => s.book.value.rows.sort((a, b) => b.hits - a.hits).length,
  (s) => s.book.value.byId.forEach((row) => row.hits++),
  (s) => {
    const node = { previous: s.held, hits: 0 };
    s.other.value.slot = node;
    node.hits++;
  },
  // A class that keeps and writes its arguments.
  ({ graph: { value } }, n) => value.link({ from: value.nodes[n], to: value.nodes[0] }),
  (s, n) => s.graph.withMut(({ value }) => value.link({ from: value.nodes[n] })),
  ({ graph: { value } }, n) => value.degree(value.nodes[n]),
  (s) => (s.graph.value.expand(s.list[0], s.list), s.list.length),
  (s) => s.graph.value.keep(s.list),
  (s) => s.graph.value.touchKept(),
  (s) => {
    const event = { target: s.held, cancel: false };
    s.graph.value.emit(event);
    return event.cancel;
  },
  (s) => s.graph.value.each((node) => node.hits + s.held.hits++),
  // Methods as values.
  (s) => [1, 2].map(s.graph.value.bump),
  (s, n) => [n].map(s.book.value.byId.has, s.book.value.byId),
  (s) => s.graph.value.degree.call(s.graph.value, s.graph.value.nodes[0]),
  // Snapshots, locks and shared owners.
  (s) => void s.snapshots.push(s.book.toJSON()),
  (s) => void s.snapshots.push(s.lock.toJSON(), s.shared.toJSON()),
  (s) => s.snapshots.at(-1)?.rows.pop() && "popped",
  (s) => locked(s.lock, ({ rows }) => rows[0].hits++),
  (s) => locked(s.lock, ({ rows }) => rows.push(s.held)),
  (s) => locked(s.lock, ({ rows }) => s.graph.value.keep([rows[0]])),
  (s) => locked(s.lock, ({ rows }) => s.graph.value.keep(rows)),
  (s) => s.shared.withMut(({ value }) => value.rows.push({ ...s.held })),
];

/** These have no plain twin, or default views do them a favour. So only the two modes are compared. */
const WITH_HANDLES = [
  (s) => s.book.value.rows.push({ id: 7, hits: 0, name: s.name }),
  (s) => s.book.value.byId.set("name", s.name).size,
  (s) => s.book.value.byId.set(`count ${s.count.value.n++}`, s.count).size,
  (s) => void (s.book.value.slot = { list: s.list }),
  (s) => s.book.value.byId.clear(),
  (s) => [s.name.state, s.count.state],
  (s, n) => s.name.pushStr(`${n}`),
  (s) => void (s.book = s.book.clone()),
  (s) => (s.other.drop(), void (s.other = s.make(own, record(), 1))),
  (s) => [1, 2].filter(s.book.value.seen.has),
  (s) => void (s.held = Slice.from(s.book.value.rows).first() ?? s.held),
  (s) =>
    Vec.from([Vec.from([{ ...s.held }], s.optionsAt(0))], s.optionsAt(0))
      .intoIter()
      .flatten()
      .collect(Vec, s.optionsAt(1))
      .len(),
];

function run(steps, make, optionsAt) {
  const state = {
    make,
    optionsAt,
    book: make(own, record(), 0),
    other: make(own, record(), 1),
    graph: make(own, new Graph(), 2),
    lock: make(Mutex.new, record(), 3),
    shared: make(Rc.new, record(), 4),
    name: RustString.from("name"),
    count: own({ n: 0 }, { copy: true, ...optionsAt(0) }),
    held: { id: 4, hits: 0 },
    list: [{ id: 5, hits: 0 }],
    snapshots: [],
  };
  const results = steps.map(([step, n]) => JSON.stringify(step(state, n)));
  const { book, other, graph, lock, shared, list, snapshots } = state;
  const data = [book.value, other.value, graph.value, lock.toJSON(), shared.toJSON()];
  const spread = (_, value) => (value instanceof Map || value instanceof Set ? [...value] : value);
  return JSON.stringify([results, data, list, snapshots], spread);
}

/** The result of a program in which the owners at `optional` have the option, or else its error. */
function outcome(steps, optional, debug) {
  configure({ debug });
  const optionsAt = (at) => (optional.includes(at) ? { views: "debug" } : {});
  try {
    return { result: run(steps, (make, value, at) => make(value, optionsAt(at)), optionsAt) };
  } catch (error) {
    return { error, isRefusal: !!error.code || /views: "debug"/.test(error.message) };
  }
}

function* programs(name, choices) {
  for (let seed = 0; seed < stepsOr(2500); seed++) {
    const { list, pick, int, chance } = random(`${name} ${seed}`);
    const steps = list(12, () => [pick(choices), int(3)]);
    const optional = [0, 1, 2, 3, 4].filter(() => seed % 2 || chance(0.6));
    yield {
      steps,
      optional,
      text: `${optional}\n${steps.map((step) => step.join(" with ")).join("\n")}`,
    };
  }
}

afterEach(() => configure({ debug: false }));

test("a program that passes with views gives the plain result, and does without them too", () => {
  const counts = { all: 0, always: 0, debug: 0 };
  for (const { steps, optional, text } of programs("plain", STEPS)) {
    const result = run(steps, (_, value) => new Plain(value), Object);
    const [always, debug] = [outcome(steps, [], false), outcome(steps, optional, true)];
    counts.all++;
    if (!always.isRefusal) expect(always, text).toEqual({ result });
    if (!always.isRefusal) counts.always++;
    if (debug.isRefusal) continue;
    counts.debug++;
    expect([debug, outcome(steps, optional, false)], text).toEqual([{ result }, { result }]);
  }
  expect(counts.always).toBeGreaterThan(counts.all * 0.95);
  expect(counts.debug).toBeGreaterThan(counts.all * 0.75);
  expect(counts.debug).toBeLessThan(counts.all);
}, 3_600_000);

test("a program that debug does not refuse has the same result, or error, with it off", () => {
  const counts = { all: 0, passed: 0 };
  for (const { steps, optional, text } of programs("handles", [...STEPS, ...WITH_HANDLES])) {
    const debug = outcome(steps, optional, true);
    counts.all++;
    if (debug.isRefusal) continue;
    const production = outcome(steps, optional, false);
    if (!debug.error) counts.passed++;
    expect([production.result, production.error?.name], text).toEqual([
      debug.result,
      debug.error?.name,
    ]);
  }
  expect(counts.passed).toBeGreaterThan(counts.all / 2);
}, 3_600_000);
