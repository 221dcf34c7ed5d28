// The one proxy mechanism. A subclass says what reading, writing and calling do.
import { isCalledBy, isCalledFrom, isReporting, isStreamCleanUp } from "../errors/callers.js";
import { OwnershipError } from "../errors/errors.js";
import { needsBare, type Action } from "../errors/messages.js";
import type { Cell } from "../borrow/cell.js";
import { fieldOf, tagOf, viewsAsked, type Kind } from "../borrow/graph.js";
import { show } from "../borrow/handle.js";
import type { Loan } from "../borrow/loan.js";
import { INSPECT, STATE } from "../borrow/symbols.js";
import { expectNotSentAsText } from "./kinds/bytes.js";
import { run, type Row } from "./kinds/rows.js";
import { Method, type Holder } from "./method.js";
import { stateOf, type Callable, type Key } from "./state.js";

export type Bare = Record<Key, unknown>;

/**
 * Deep equality in `node:assert` cannot see that a proxy is a map, a set or a date, and would find all
 * such views equal. So they show it their contents under this key.
 */
const CONTENTS = Symbol("contents");

function inspectView(this: object, ...rest: [number, object]): string {
  const state = stateOf(this);
  return state ? show("View", state.loan, () => state.bare, ...rest) : "View";
}

const OF = Symbol("of");

// A proxy must report the very values of a frozen target, and the console prints a target without
// asking the traps. So a view's target has none of the object's properties, but can print them:
// through its inspector, or under `OF` for `node:assert`, which uses none.
const ObjectTarget = class View {
  declare [OF]: object;
  constructor(bare: object) {
    this[OF] = bare;
  }
};
const ArrayTarget = class View extends Array {
  declare [OF]: object;
};
for (const { prototype } of [ObjectTarget, ArrayTarget])
  Object.assign(prototype, { [INSPECT]: inspectView });

function targetFor(bare: object, kind: Kind): object {
  if (kind === "Array") {
    const target = new ArrayTarget();
    target[OF] = bare;
    return target;
  }
  if (typeof bare !== "function") return new ObjectTarget(bare);
  return Object.assign(function () {}.bind(null), { [INSPECT]: inspectView });
}

/** The proxy handler and state of one view: a bare object as seen through one loan. */
export abstract class Traps implements ProxyHandler<object>, Holder {
  declare cell: Cell;
  declare loan: Loan;
  declare bare: Bare;
  declare kind: Kind;
  declare proxy: object;
  declare protected methods: Method | undefined;
  /** Whether the target has copies of properties that are fixed for good. */
  declare private mirrors: boolean;

  /** In place of a constructor, as a chain of those makes each view slower to make. */
  protected open(cell: Cell, loan: Loan, bare: object, kind: Kind): void {
    // A proxy looks its trap up on every read, and finds an own property soonest.
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it stays on its object
    this.get = Traps.prototype.get;
    this.cell = cell;
    this.loan = loan;
    this.bare = bare as Bare;
    this.kind = kind;
    this.methods = undefined;
    this.mirrors = false;
    this.proxy = new Proxy(targetFor(bare, kind), this);
  }

  /** What reading `key` gives, while the loan is alive. */
  protected abstract member(key: Key, receiver: unknown): unknown;
  /** Has `write` put `values`, which is one value or none, under `key`, if the object allows it. */
  protected abstract change(
    key: Key,
    values: unknown[],
    write: (value: unknown) => boolean,
  ): boolean;
  abstract rowFor(key: Key, method: Callable): Row;
  abstract wrap(value: unknown): unknown;
  abstract wrapNew(value: object): object;

  get(target: object, key: Key, receiver: unknown): unknown {
    const last = this.methods;
    if (last !== undefined && last.key === key && this.stillHas(last)) return last.proxy;
    try {
      return typeof key === "symbol" || this.mirrors || this.loan.over
        ? this.getRarely(target, key, receiver)
        : this.member(key, receiver);
    } catch (error) {
      if (!this.spares(error, key)) throw error;
      const value = this.bare[key];
      const isMethod = typeof value === "function" && key !== "constructor";
      return (
        this.fixed(target, key) ??
        (isMethod ? (...args: unknown[]) => run(this, value as Callable, args) : value)
      );
    }
  }

  /** Whether reading its key would give `method` again. */
  private stillHas({ key, bare }: Method): boolean {
    return !this.mirrors && !this.loan.over && this.bare[key] === bare;
  }

  private getRarely(target: object, key: Key, receiver: unknown): unknown {
    const { bare, kind, loan, proxy } = this;
    if (key === STATE) return this;
    if (key === INSPECT && !Object.hasOwn(target, key)) return inspectView;
    if (key === CONTENTS)
      return kind === "Date" ? +(proxy as Date) : new Set(proxy as Set<unknown>);
    // A runner's printer would call a date's native method on the view. As an object it uses `toJSON`.
    if (key === Symbol.toStringTag && kind === "Date" && isCalledFrom(/pretty-format/))
      return undefined;
    if (key === Symbol.toStringTag && !(key in bare))
      return /^(Object|Array|Function)$/.test(tagOf(bare)) ? undefined : tagOf(bare);
    if (key === Symbol.toPrimitive && kind === "Bytes") expectNotSentAsText();
    // Naming a class is no use of it, and `await` asks every result for `then`.
    if (key === Symbol.toStringTag) return bare[key];
    if (key === "then" && loan.over) return undefined;
    loan.check();
    const value = this.member(key, receiver);
    return this.fixed(target, key) ?? value;
  }

  /** The value that the engine holds this view to, if there is one. */
  private fixed(target: object, key: Key): unknown {
    const property = this.mirrors ? Reflect.getOwnPropertyDescriptor(target, key) : undefined;
    return property?.writable === false && !property.configurable ? property.value : undefined;
  }

  /** An ended view never throws into clean-up that the user did not write. */
  excuses(key?: Key): boolean {
    const unlistens = /^(off|remove(Event|All)?Listeners?)$/.test(String(key));
    return (unlistens && typeof fieldOf(this.bare, key!) === "function") || isStreamCleanUp();
  }

  /** Whether a refused use is let through after all: as clean-up, or for a test runner's report. */
  private spares(error: unknown, key?: Key): boolean {
    return (
      error instanceof OwnershipError && (isReporting() || (this.loan.over && this.excuses(key)))
    );
  }

  /** The one checked form of a method of this view. */
  protected method(key: Key, bare: Callable): Callable {
    let { methods: known } = this;
    while (known && (known.key !== key || known.bare !== bare)) known = known.next;
    return (known ?? (this.methods = new Method(this, key, bare, this.others(key)))).proxy;
  }

  /** Without the one that `key` had last, or a field whose function changes would collect them. */
  private others(key: Key): Method | undefined {
    const { methods } = this;
    return methods?.key === key ? methods.next : methods;
  }

  /** Counts a read, or with `action` a write. Says whether it was excused instead. */
  private use(action?: Action): boolean {
    try {
      if (action) this.loan.write(action);
      else this.loan.read();
      return false;
    } catch (error) {
      if (!this.spares(error) || (action && !isStreamCleanUp())) throw error;
      return true;
    }
  }

  set(_: object, key: Key, value: unknown, receiver: unknown): boolean {
    const { bare } = this;
    // An object that inherits from the view gets the property itself.
    if (receiver !== this.proxy) return (this.use(), Reflect.set(bare, key, value, receiver));
    if (this.use("assign into")) return Reflect.set(bare, key, value);
    return this.change(key, [value], (clean) => Reflect.set(bare, key, clean));
  }

  defineProperty(target: object, key: Key, property: PropertyDescriptor): boolean {
    this.use("assign into");
    const values = "value" in property ? [property.value as unknown] : [];
    const write = (value: unknown) =>
      Reflect.defineProperty(this.bare, key, values.length ? { ...property, value } : property);
    // Only a new value or a new accessor takes the old value's place.
    const replaces = values.length || property.get !== undefined || property.set !== undefined;
    if (!(replaces ? this.change(key, values, write) : write(undefined))) return false;
    // The engine holds the target to what was asked for, and `get` to the target.
    if (property.configurable === false || Object.hasOwn(target, key))
      this.mirror(target, key, { ...this.describe(target, key), ...property });
    return true;
  }

  deleteProperty(target: object, key: Key): boolean {
    this.use("assign into");
    const remove = () => Reflect.deleteProperty(this.bare, key);
    return this.change(key, [], remove) && Reflect.deleteProperty(target, key);
  }

  has(target: object, key: Key): boolean {
    this.use();
    return key in this.bare || !Reflect.deleteProperty(target, key);
  }

  ownKeys(target: object): Key[] {
    this.use();
    const keys = Reflect.ownKeys(this.bare);
    if (!Object.isExtensible(target)) {
      for (const key of Reflect.ownKeys(target))
        if (!Object.hasOwn(this.bare, key)) Reflect.deleteProperty(target, key);
    } else if (/Map|Set|Date/.test(this.kind)) {
      if (isCalledFrom(/comparisons|assert/)) keys.push(CONTENTS);
      // lodash takes the view for a collection, but finds no entries in it, and would lose them.
      else if (this.kind !== "Date" && isCalledBy(/\bbaseClone$/, 8))
        throw needsBare("cloned as empty");
    }
    return keys;
  }

  getOwnPropertyDescriptor(target: object, key: Key): PropertyDescriptor | undefined {
    if (key === CONTENTS) return { enumerable: true, configurable: true };
    this.use();
    const property = this.describe(target, key);
    if (!property) Reflect.deleteProperty(target, key);
    else if (!property.configurable) return this.mirror(target, key, property);
    return property;
  }

  getPrototypeOf(): object | null {
    viewsAsked.count = (viewsAsked.count + 1) & 0xfffffff;
    return Reflect.getPrototypeOf(this.bare);
  }

  setPrototypeOf(_: object, prototype: object | null): boolean {
    this.use("mutate");
    return Reflect.setPrototypeOf(this.bare, prototype);
  }

  isExtensible(target: object): boolean {
    if (Object.isExtensible(this.bare)) return true;
    if (Object.isExtensible(target)) {
      this.use();
      for (const key of Reflect.ownKeys(target)) Reflect.deleteProperty(target, key);
      for (const key of Reflect.ownKeys(this.bare))
        this.mirror(target, key, this.describe(target, key)!);
      Object.preventExtensions(Object.setPrototypeOf(target, this.getPrototypeOf()));
    }
    return false;
  }

  preventExtensions(target: object): boolean {
    if (Object.isExtensible(this.bare)) this.use("mutate");
    return Reflect.preventExtensions(this.bare) && !this.isExtensible(target);
  }

  apply(_: object, self: unknown, args: unknown[]): unknown {
    this.loan.read();
    return (this.bare as unknown as Callable).apply(self, args);
  }

  construct(_: object, args: unknown[], type: object): object {
    this.loan.read();
    const bare = this.bare as unknown as Callable;
    return Reflect.construct(bare, args, (type === this.proxy ? bare : type) as Callable) as object;
  }

  /** A property of the bare object, with what it gives and takes passed through this view. */
  private describe(target: object, key: Key): PropertyDescriptor | undefined {
    const property = Reflect.getOwnPropertyDescriptor(this.bare, key);
    if (!property) return undefined;
    const { proxy } = this;
    if ("value" in property) return { ...property, value: this.get(target, key, proxy) };
    return {
      ...property,
      get: property.get && (() => Reflect.get(proxy, key) as unknown),
      set: property.set && ((value: unknown) => void Reflect.set(proxy, key, value)),
    };
  }

  /** Copies a property to the target, which the engine checks a proxy's claims of fixedness against. */
  private mirror(target: object, key: Key, property: PropertyDescriptor): PropertyDescriptor {
    // Every array has a fixed `length`, which says nothing of its value while it is writable.
    this.mirrors ||= property.writable === false;
    Reflect.defineProperty(target, key, property);
    return Reflect.getOwnPropertyDescriptor(target, key)!;
  }
}
