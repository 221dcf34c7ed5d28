import { EventEmitter } from "node:events";
import { types } from "node:util";
import { own, resource } from "ownership-ts";
import { describe, expect, test } from "vitest";
import { codeOf, rejection, reportsOf, thrown } from "../support.js";

class Graph {
  edges = [];
  constructor(size = 3) {
    this.nodes = Array.from({ length: size }, (_, id) => ({ id }));
  }
  expand(node, queue) {
    if (node.id + 1 < this.nodes.length) queue.push(this.nodes[node.id + 1]);
  }
  link(edge, { isDryRun } = {}) {
    if (!isDryRun) this.edges.push(edge);
  }
  degree(node) {
    return this.edges.filter(({ from }) => from === node).length;
  }
  run(use, ...args) {
    return use(...args);
  }
  async later(list) {
    await Promise.resolve();
    if (!this.nodes.includes(list[0])) throw new Error("not mine");
    return list.push("seen");
  }
  *lazily(list) {
    yield this.nodes.includes(list[0]);
  }
}

describe.each([
  ["own", (value) => own(value)],
  ["resource", (value) => resource(value, { drop() {} })],
])("a method that is called through %s", (_, manage) => {
  /** A view of a graph, and one of its first node. */
  function open(size) {
    const bare = new Graph(size);
    const node = own(bare.nodes[0]);
    return { graph: manage(bare).value, node, first: node.value, bare };
  }

  test("writes to the caller's own array, whose views are then views again", () => {
    const { graph, first } = open();
    const queue = [first];
    for (const node of queue) graph.expand(node, queue);
    expect([queue.map(({ id }) => id), queue[0] === first]).toEqual([[0, 1, 2], true]);
  });

  test("gets the caller's own records at every depth, with no view in them", () => {
    const { graph, first, bare } = open();
    const event = { path: [{ target: first }] };
    const look = (given) => [given === event, given.path[0].target === bare.nodes[0]];
    expect(graph.run(look, event)).toEqual([true, true]);
    expect(event.path[0].target).toBe(first);
  });

  test("leaves the views where it has moved them, also if it throws", () => {
    const { graph, first } = open();
    const list = [1, first];
    thrown(() => graph.run((given) => JSON.parse(given.shift() + "{"), list));
    expect([list.length, list[0] === first]).toEqual([1, true]);
  });

  test("gets a copy of what is frozen, inside the caller's own", () => {
    const { graph, first } = open();
    const frozen = Object.freeze([first]);
    const job = { frozen };
    const look = (given) => (given.sawProxy = types.isProxy(given.frozen[0]));
    graph.run(look, job);
    expect([job.sawProxy, job.frozen === frozen]).toEqual([false, true]);
  });

  test.each([3, 10_000])("keeps an argument free of views, in a graph of %i", (size) => {
    const { graph, node, first, bare } = open(size);
    graph.link({ from: first }, { isDryRun: true });
    const edges = [0, 1].map(() => ({ from: first, weight: 1 }));
    for (const edge of edges) graph.link(edge);
    edges[1].weight = 2;
    expect(graph.degree(first)).toBe(2);
    node.drop();
    expect(bare.edges.map(({ from, weight }) => from.id + weight)).toEqual([1, 2]);
  });

  test("does so too where no search can look", () => {
    class Queue {
      #entries = [];
      add(entry) {
        this.#entries.push(entry);
      }
      has(job) {
        return this.#entries.some((entry) => entry.job === job);
      }
    }
    class Jobs {
      queue = new (class extends Queue {})();
      add = (entry) => this.queue.add(entry);
      has = (job) => this.queue.has(job);
    }
    const [job, notes] = [own({}).value, manage(new WeakMap()).value];
    for (const { value: jobs } of [manage(new Queue()), manage(new Jobs())]) {
      jobs.add({ job });
      expect(jobs.has(job)).toBe(true);
    }
    notes.set(job, { job });
    expect(types.isProxy(notes.get(job).job)).toBe(false);
  });

  test("leaves the caller views that still end", () => {
    const { graph, node, first } = open();
    const list = [first];
    graph.expand(first, list);
    node.drop();
    expect(codeOf(() => list[0].id)).toBe("E0382");
  });

  test("has the objects for as long as it runs, if it is async or a generator", async () => {
    const { graph, first } = open();
    const list = [first];
    expect([await graph.later(list), list[0] === first]).toEqual([2, true]);
    expect([...graph.lazily([first])]).toEqual([true]);
    const foreign = [own({}).value];
    expect((await rejection(graph.later(foreign))).message).toBe("not mine");
    expect(types.isProxy(foreign[0])).toBe(true);
  });

  test("does not hide a rejection that nothing handles", async () => {
    const reported = reportsOf("unhandledRejection");
    open().graph.later([own({}).value]);
    await new Promise((resolve) => setTimeout(resolve, 5));
    expect(reported.map(({ message }) => message)).toEqual(["not mine"]);
  });

  test("lets a listener cancel its event", () => {
    const { value: bus } = manage(new EventEmitter());
    bus.on("save", (event) => (event.cancel = true));
    const event = { target: own({}).value, cancel: false };
    bus.emit("save", event);
    expect([event.cancel, types.isProxy(event.target)]).toEqual([true, true]);
  });
});

test("a record that is stored with a view in it stays the one that is stored", () => {
  const list = own({ head: { n: 0 } });
  let tail = list.value.head;
  for (const n of [1, 2, 3]) tail = tail.next = { n, previous: tail };
  const { head } = list.intoInner();
  expect([head.next.next.next.n, head.next.previous === head]).toEqual([3, true]);
});

test("a list that is stored with views in it keeps them, and can still be searched for one", () => {
  const { value: state } = own({ jobs: [{}, {}] });
  const chosen = state.jobs.slice(1);
  state.selection = { chosen };
  expect([chosen.includes(state.jobs[1]), state.selection.chosen[0]]).toEqual([true, chosen[0]]);
});

test("a resource that is stored is found by any of its views", () => {
  const [a, b] = ["a", "b"].map((name) => resource({ name }, { drop() {} }));
  const { list, set } = own({ list: [], set: new Set() }).value;
  list.push(a.value, b.value, a.value);
  set.add(a.value);
  const found = [list.indexOf(b.value), list.lastIndexOf(a.ref().value), list.includes(b.value, 2)];
  expect([found, set.has(a.ref().value)]).toEqual([[1, 2, false], true]);
  list.splice(list.indexOf(a.value), 1);
  expect(list.map(({ name }) => name)).toEqual(["b", "a"]);
});

test("a mutator can be given an owner together with a view of it", () => {
  const [graph, job] = [own(new Graph(), { mutators: ["run"] }), own({ meta: { id: 1 } })];
  const use = (moved, meta) => [moved.state, meta.id];
  expect([graph.value.run(use, job, job.value.meta), job.state]).toEqual([["owned", 1], "moved"]);
});
