// Random edits of data with nested owners, beside a search of that data for what is still in it.
import { own, Owned, OwnershipError, SliceMut } from "ownership-ts";
import { expect, test } from "vitest";
import { stateOf } from "../../src/view/state.js";
import { random as seeded } from "../conformance/random.js";
import { stepsOr } from "../support.js";

const isObject = (value) => typeof value === "object" && value !== null;
const childrenOf = (node) =>
  node instanceof Map ? [...node].flat() : node instanceof Set ? [...node] : Object.values(node);

/** The owners that can be reached from `roots`, which are bare. */
function reachable(roots) {
  const nodes = new Set(roots.filter(isObject));
  for (const node of nodes)
    if (!(node instanceof Owned)) childrenOf(node).filter(isObject).forEach(nodes.add, nodes);
  return [...nodes].filter((node) => node instanceof Owned);
}

function round(random, steps) {
  const drops = new Map();
  const history = [];
  const resource = () => {
    const name = `r${drops.size}`;
    drops.set(name, 0);
    return own(name, { name, drop: () => drops.set(name, drops.get(name) + 1) });
  };
  const start = () => ({
    list: [{ c: resource() }, { c: resource() }, resource()],
    map: new Map([[0, { c: resource() }]]),
    set: new Set([[resource()]]),
    record: { a: resource() },
  });
  const owner = own(start());
  const bare = () => stateOf(owner.value).bare;
  /** What was handed back or refused, and so is the caller's to drop. */
  const mine = [];

  function place() {
    let view = owner.value;
    for (let depth = random.int(4); depth > 0; depth--) {
      const inner = childrenOf(view).filter((child) => stateOf(child));
      if (inner.length) view = random.pick(inner);
    }
    return view;
  }
  function incoming() {
    const made = random.pick([
      () => 0,
      resource,
      () => ({ c: resource() }),
      () => [{ c: resource() }, resource()],
      place,
      place,
      () => ({ held: place(), c: resource() }),
      () => childrenOf(place()).slice(0, 3),
    ])();
    return made;
  }
  const index = (list) => random.int(list.length + 1);
  const key = () => random.pick(["a", "b", "c"]);
  /** Takes the owners out of what came back, unless the value still has them. */
  const back = (items) => {
    const staying = new Set(reachable([bare()]));
    for (const lost of reachable(items))
      if (!staying.has(lost) && lost.state === "owned") lost.drop();
  };
  const EDITS = {
    Array: [
      (v, x) => v.push(x),
      (v, x) => v.unshift(x),
      (v, x) => (v[index(v)] = x),
      (v, x) => back(v.splice(index(v), random.int(2), x)),
      (v, x) => v.fill(x, index(v), index(v)),
      (v, x) => v.length && SliceMut.from(v).set(0, x),
      (v, x) => v.length && (SliceMut.from(v).indexMut(0).value = x),
      (v) => back([v.pop()]),
      (v) => back([v.shift()]),
      (v) => (v.length = index(v)),
      (v) => delete v[index(v)],
      (v) => v.reverse(),
      (v) => v.sort(() => random.int(3) - 1),
      (v) => v.copyWithin(index(v), index(v), index(v)),
      (v) => v.length > 1 && ([v[0], v[1]] = [v[1], v[0]]),
    ],
    Map: [
      (v, x) => v.set(random.int(3), x),
      (v, x) => v.set(x, 0),
      (v) => v.delete(random.pick([0, ...v.keys()])),
      (v) => v.clear(),
    ],
    Set: [(v, x) => v.add(x), (v) => v.delete(random.pick([0, ...v])), (v) => v.clear()],
    Object: [
      (v, x) => (v[key()] = x),
      (v, x) =>
        Object.defineProperty(v, key(), {
          value: x,
          enumerable: true,
          configurable: true,
          writable: true,
        }),
      (v) => delete v[key()],
      (v) => ([v.a, v.b] = [v.b, v.a]),
      (_, x) => (owner.value = { ...start(), old: x }),
      () => (owner.value = { next: owner.value }),
    ],
  };

  for (let step = 0; step < steps; step++) {
    const view = place();
    const edit = random.pick(EDITS[view.constructor.name]);
    const given = edit.length > 1 ? incoming() : 0;
    history.push(String(edit));
    try {
      edit(view, given);
    } catch (error) {
      if (!(error instanceof OwnershipError && /E0382|E0502|E0507/.test(error.code))) throw error;
    }
    // What an edit did not take is still the caller's.
    mine.push(given);
    const inside = reachable([bare()]);
    const dead = inside.filter((nested) => nested.state !== "owned");
    if (dead.length) expect(dead, history.join("\n")).toEqual([]);
    const unused = new Set(mine.splice(0).filter((node) => isObject(node) && !stateOf(node)));
    for (const node of unused) {
      if (!(node instanceof Owned))
        childrenOf(node).forEach(
          (child) => isObject(child) && !stateOf(child) && unused.add(child),
        );
      else if (!node._loan.attached?.origin && node.state === "owned" && !inside.includes(node))
        node.drop();
    }
    const alive = [...drops].filter(([, count]) => !count).length;
    if (alive !== inside.length) expect(alive, history.join("\n")).toBe(inside.length);
  }
  owner.drop();
  expect(
    [...drops].filter(([, count]) => count !== 1),
    history.join("\n"),
  ).toEqual([]);
}

test("an owner drops exactly once, and just when the last path to it goes", () => {
  const random = seeded(12);
  for (let step = 0; step < stepsOr(20_000); step += 40) round(random, 40);
}, 3_600_000);
