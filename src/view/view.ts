import { isObject, type Cell } from "../borrow/cell.js";
import { kindOf, tagOf, type Kind } from "../borrow/graph.js";
import { Handle, rebuild, show } from "../borrow/handle.js";
import type { Loan } from "../borrow/loan.js";
import { runSteps } from "../borrow/steps.js";
import { INSPECT } from "../borrow/symbols.js";
import { callMethod } from "./methods.js";
import { originals, STATE, stateOf, type Viewed } from "./registry.js";
import { admit, moveIn, planOverwrite } from "./store.js";

type Key = string | symbol;
type Bare = Record<Key, unknown>;

/**
 * Deep equality in `node:assert` cannot see that a proxy is a map, a set or a date, and would find all
 * such views equal. So they show their contents under this key too.
 */
const CONTENTS = Symbol("contents");

function inspectView(this: object, ...rest: [number, object]): string {
  const state = stateOf(this);
  return state ? show("View", state.loan, () => state.bare, ...rest) : "View";
}

// A proxy must report the very values of a frozen target, and the console prints a target without
// asking the traps. So views have these empty targets, and keep the bare object in the handler.
const [OBJECT, ARRAY, FUNCTION] = [{}, [], function () {}.bind(null)].map((target) =>
  Object.assign(target, { [INSPECT]: inspectView }),
);

/** The proxy handler and state of one view: a bare object as seen through one loan. */
export class View implements ProxyHandler<object>, Viewed {
  declare readonly cell: Cell;
  declare readonly loan: Loan;
  declare readonly bare: Bare;
  declare readonly kind: Kind;
  declare readonly proxy: object;
  /** Of a method: the view that it was taken from, and its key there. */
  declare readonly method: [View, Key] | undefined;
  declare private methods: Map<Key, View> | undefined;

  constructor(cell: Cell, loan: Loan, bare: object, method?: [View, Key]) {
    // A proxy looks its trap up on every read, and finds an own property soonest.
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it stays on its object
    this.get = View.prototype.get;
    this.cell = cell;
    this.loan = loan;
    this.bare = bare as Bare;
    this.kind = kindOf(bare);
    this.method = method;
    this.methods = undefined;
    this.proxy = new Proxy(
      this.kind === "Array" ? ARRAY : typeof bare === "function" ? FUNCTION : OBJECT,
      this,
    );
  }

  /**
   * A thing inside this object, as seen through the same loan. Callbacks held as data stay bare.
   */
  wrap(value: unknown): unknown {
    return typeof value === "object" ? viewOf(this.cell, this.loan, value) : value;
  }

  get(_: object, key: Key): unknown {
    const { bare, loan, kind } = this;
    if (typeof key === "symbol") {
      if (key === STATE) return this;
      if (key === INSPECT) return inspectView;
      if (key === CONTENTS)
        return kind === "Date" ? +(this.proxy as Date) : new Set(this.proxy as Set<unknown>);
      if (key === Symbol.toStringTag && kind !== "Object" && kind !== "Array") return tagOf(bare);
    }
    loan.check();
    const accessor = kind === "Instance" && isAccessor(bare, key);
    if (accessor) this.access(key);
    const value = bare[key];
    if (
      typeof value === "function" &&
      key !== "constructor" &&
      !(kind === "Array" && Object.hasOwn(bare, key))
    ) {
      let method = (this.methods ??= new Map<Key, View>()).get(key);
      if ((method?.bare as unknown) !== value)
        this.methods.set(key, (method = new View(this.cell, loan, value, [this, key])));
      return method!.proxy;
    }
    if (accessor && value !== bare) return value;
    if (typeof value === "object" && value !== null) return viewOf(this.cell, loan, value);
    loan.read();
    return value;
  }

  /** Counts the use of a class's member, as a write if the owner lists it. Says whether it does. */
  access(key: Key): boolean {
    const writes = !!this.cell.rules.mutators?.includes(key);
    if (writes) this.loan.write();
    else this.loan.read();
    return writes;
  }

  set(_: object, key: Key, value: unknown): boolean {
    return this.change(key, value, (clean) => Reflect.set(this.bare, key, clean));
  }

  defineProperty(_: object, key: Key, property: PropertyDescriptor): boolean {
    this.loan.write("assign into");
    // The empty target cannot vouch for a property that is fixed for good.
    if (property.configurable === false) return false;
    return this.change(key, property.value, (value) =>
      Reflect.defineProperty(
        this.bare,
        key,
        "value" in property ? { ...property, value } : property,
      ),
    );
  }

  deleteProperty(_: object, key: Key): boolean {
    return this.change(key, undefined, () => Reflect.deleteProperty(this.bare, key));
  }

  has(_: object, key: Key): boolean {
    this.loan.read();
    return key in this.bare;
  }

  ownKeys(): Key[] {
    this.loan.read();
    return Reflect.ownKeys(this.bare).concat(/Map|Set|Date/.test(this.kind) ? CONTENTS : []);
  }

  getOwnPropertyDescriptor(target: object, key: Key): PropertyDescriptor | undefined {
    this.loan.read();
    const property: PropertyDescriptor | undefined =
      key === CONTENTS ? { enumerable: true } : Reflect.getOwnPropertyDescriptor(this.bare, key);
    return (
      property && {
        enumerable: property.enumerable,
        configurable: !(target === ARRAY && key === "length"),
        ...("value" in property
          ? { value: this.get(target, key), writable: true }
          : { get: () => this.get(target, key) }),
      }
    );
  }

  getPrototypeOf(): object | null {
    return Reflect.getPrototypeOf(this.bare);
  }

  setPrototypeOf(): boolean {
    return this.preventExtensions();
  }

  preventExtensions(): boolean {
    this.loan.write();
    return false;
  }

  apply(_: object, self: unknown, args: unknown[]): unknown {
    const fn = this.bare as unknown as (...args: unknown[]) => unknown;
    if (this.method) return callMethod(...this.method, fn, args);
    this.loan.read();
    return fn.apply(self, args);
  }

  construct(_: object, args: unknown[]): object {
    this.loan.read();
    return Reflect.construct<unknown[], object>(this.bare as never, args);
  }

  private change(key: Key, value: unknown, write: (clean: unknown) => boolean): boolean {
    const { cell, bare } = this;
    this.loan.write("assign into");
    const [clean] = admit(cell, [value]);
    const property = Reflect.getOwnPropertyDescriptor(bare, key);
    const truncates = this.kind === "Array" && key === "length";
    // Owners in the fields of a class instance are its own to drop.
    const old: unknown = truncates
      ? (bare as unknown as unknown[]).slice(clean as number)
      : this.kind !== "Instance" && property?.value;
    const gone = (other: unknown) =>
      truncates ? (other as number) >= (clean as number) : String(other) === String(key);
    const drops = planOverwrite(cell, bare, old, gone, clean);
    // Store first, so that an owner is not moved by a write that the object refuses.
    if (!write(clean)) return false;
    const moved = moveIn(clean);
    if (!Object.is(moved, clean)) write(moved);
    runSteps(drops);
    return true;
  }
}

function isAccessor(bare: object, key: Key): boolean {
  for (let holder: object | null = bare; holder; holder = Reflect.getPrototypeOf(holder)) {
    const property = Reflect.getOwnPropertyDescriptor(holder, key);
    if (property) return !!property.get;
  }
  return false;
}

/** `value` as seen through `loan`: itself if it is primitive, and else its one view there. */
export function viewOf<T>(cell: Cell, loan: Loan, value: T): T {
  if (!isObject(value)) return value;
  const { views } = loan;
  let view = views.get(value);
  if (!view) {
    if (!(value instanceof Handle)) view = new View(cell, loan, value).proxy;
    // A shared reference is Copy: it answers to its own loan alone.
    else if (value._role === "shared") return value;
    else originals.set((view = rebuild(value, value._cell, value._loan.through(loan))), value);
    views.set(value, view);
  }
  return view as T;
}
