// Random operations on a view and on a bare twin of its data.
import { own } from "ownership-ts";
import { inspect, types } from "node:util";
import { expect, test } from "vitest";
import { kindOf } from "../../src/core/objects/shapes.js";
import { TABLES } from "../../src/data/kinds/index.js";
import { stateOf } from "../../src/view/state.js";
import { random as seeded } from "../conformance/random.js";
import { stepsOr } from "../support.js";

class Point {
  #moves = 0;
  at = { x: 1 };
  get moves() {
    return this.#moves;
  }
  distance(scale) {
    return typeof scale === "number" ? scale * this.#moves : -1;
  }
}

const make = () => ({
  object: { a: 1, b: { c: [1] }, text: "t" },
  array: [3, { n: 1 }, [2], "b"],
  holes: Object.assign(new Array(4), { 1: 1, 3: {} }),
  frozen: Object.freeze([1, Object.freeze({ n: 1 })]),
  map: new Map([
    [1, { n: 1 }],
    ["a", 2],
  ]),
  set: new Set([1, "a", { n: 2 }]),
  date: new Date(1500),
  typed: Float64Array.of(3, 1, 2),
  buffer: Buffer.from("0123456789abcdef"),
  dataView: new DataView(new ArrayBuffer(16)),
  instance: new Point(),
});
const NAMES = Object.keys(make());

/** Each makes an argument from the root that it is used on. `log` gathers what callbacks see. */
const ARGUMENTS = [
  ...[0, 0, 1, 1, 2, 3, -1, 9, 0.5, NaN, undefined, null, "a", "1", "hex"].map((n) => () => n),
  () => ({ n: 7 }),
  () => [1, 2],
  () => new Set([1, 9]),
  (root) => root.array[1],
  (root) => root.object.b,
  (root) => ({ held: [root.array[2]] }),
  (_, log) => callback(log, (a) => typeof a === "number" && a > 1),
  (_, log) => callback(log, (a, b) => (typeof a === "number" && typeof b === "number" ? a - b : 0)),
  (_, log) => callback(log, (a) => a),
];

/** Prints the same through a view as bare, whose source would differ. */
const callback = (log, fn) =>
  Object.assign((...args) => (log.push(print(args)), fn(...args)), { toString: () => "f" });

const KEYS = [0, 1, 5, "a", "b", "length", "size", "moves", "then", Symbol.for("k")];
const TRAPS = [
  (target, key) => target[key],
  (target, key) => key in target,
  (target, key, value) => Reflect.set(target, key, value),
  (target, key, value) => (target[key] = value),
  (target, key) => Reflect.deleteProperty(target, key),
  (target, key) => Reflect.getOwnPropertyDescriptor(target, key)?.value,
  (target, key) => ({ ...Reflect.getOwnPropertyDescriptor(target, key), value: 0, get: 0, set: 0 }),
  (target, key, value) => Reflect.defineProperty(target, key, { value, configurable: true }),
  (target, key) => Reflect.defineProperty(target, key, { value: 1, configurable: false }),
  (target, key) => Reflect.defineProperty(target, key, { enumerable: false }),
  (target, key, value) =>
    Object.keys(Object.assign(Object.create(target), { [`own${String(key)}`]: value })),
  (target, key) => [Reflect.set(target, key, 1, {})],
  (target) => [target.length, target.size],
  (target) => Reflect.ownKeys(target),
  (target) => Object.entries(target),
  (target) => Object.getPrototypeOf(target).constructor.name,
  (target) => Reflect.setPrototypeOf(target, Object.getPrototypeOf(target)),
  (target) => [Object.isExtensible(target), Object.isSealed(target), Object.isFrozen(target)],
  (target) => Object.prototype.toString.call(target),
  (target) => JSON.stringify(target),
  (target) => [...target],
];
const LOCKS = [Object.preventExtensions, Object.seal, Object.freeze];

/** A value with its views replaced by what they show, which is not an access. */
function strip(value, seen = new Map()) {
  const state = stateOf(value);
  if (state) return state.bare;
  if (typeof value !== "object" || !value || seen.has(value)) return seen.get(value) ?? value;
  const proto = Object.getPrototypeOf(value);
  if (proto === Set.prototype && [...value].some(types.isProxy))
    return new Set([...value].map((item) => strip(item, seen)));
  if (!Object.values(value).some((item) => types.isProxy(item) || holdsView(item))) return value;
  const copy = Array.isArray(value) ? new Array(value.length) : {};
  seen.set(value, copy);
  for (const key of Object.keys(value)) copy[key] = strip(value[key], seen);
  return copy;
}
const holdsView = (value, depth = 4) =>
  types.isProxy(value) ||
  (typeof value === "object" &&
    !!value &&
    depth > 0 &&
    Object.values(value).some((item) => holdsView(item, depth - 1)));

const print = (value) =>
  typeof value === "function"
    ? "function"
    : inspect(strip(value), { depth: 3, breakLength: Infinity }).replace(/<ref \*\d+> /g, "");

function draw(random, data) {
  const name = random.pick(NAMES);
  const args = Array.from({ length: random.int(4) }, () => random.pick(ARGUMENTS));
  const call = (fn, label) => [
    `${name}.${label}(${args.join(", ")})`,
    (root, log) => fn(root[name], ...args.map((arg) => arg(root, log))),
  ];
  // Engines disagree with themselves on a typed array that cannot be extended.
  if (!random.int(60) && kindOf(data[name]) !== "Bytes") {
    const lock = random.pick(LOCKS);
    return call((target) => lock(target) === target, lock.name);
  }
  if (!random.int(3)) {
    // The printer relies on a built-in's `length` and `size`, so only an array's is written to.
    const usable = (key) =>
      Array.isArray(data[name]) || !(key in data[name]) || !/length|size/.test(String(key));
    const [trap, key] = [random.pick(TRAPS), random.pick(KEYS.filter(usable))];
    return call((target, value) => trap(target, key, value), `${trap} of ${String(key)}`);
  }
  const keys = [...TABLES[kindOf(data[name])].keys(), "distance"].filter(
    (key) => key in data[name] && !/^__|^inspect/.test(String(key)),
  );
  const key = random.pick(keys);
  if (/Big/.test(String(key))) args.splice(String(key).startsWith("set") ? 1 : 0, 0, () => 5n);
  return call((target, ...values) => target[key](...values), String(key));
}

function outcome(operation, root) {
  const log = [];
  try {
    const result = operation(root, log);
    return [print(typeof result?.next === "function" ? [...result] : result), log];
  } catch (error) {
    return [`throws ${error.code?.startsWith("E0") ? error.code : error.name}`, log];
  }
}

const ROUND = 25;
const dump = (data) => inspect(data, { depth: 6, showHidden: false, showProxy: true });

test("a view gives the results, the errors and the final data of its bare twin", () => {
  const random = seeded(10);
  for (let step = 0; step < stepsOr(20_000); step += ROUND) {
    const [twin, data, history] = [make(), make(), []];
    const view = own(data).value;
    for (let turn = 0; turn < ROUND; turn++) {
      const [label, operation] = draw(random, twin);
      history.push(label);
      const [ours, theirs] = [outcome(operation, view), outcome(operation, twin)];
      // The two print a cycle from different objects, so it is left to the final data.
      if (/Circular/.test(ours + theirs)) continue;
      if (String(ours) !== String(theirs)) expect(ours, history.join("\n")).toEqual(theirs);
    }
    expect(dump(data), history.join("\n")).toBe(dump(twin));
  }
}, 3_600_000);

test("through a shared view the data never changes, and a read gives what it gives bare", () => {
  const random = seeded(11);
  const [data, pristine] = [make(), dump(make())];
  const view = own(data).ref().value;
  let refusals = 0;
  for (let step = 0; step < stepsOr(10_000); step++) {
    const [label, operation] = draw(random, data);
    const ours = outcome(operation, view);
    if (/^throws E059[46]/.test(ours[0])) refusals++;
    else expect(ours, label).toEqual(outcome(operation, make()));
    if (step % 20 === 19) expect(dump(data), label).toBe(pristine);
  }
  expect(refusals).toBeGreaterThan(500);
}, 3_600_000);
