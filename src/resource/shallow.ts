// The shallow view, which `resource()` gives: each access is checked, and what it gives is bare.
import { borrowHasEnded } from "../errors/messages.js";
import { isObject, type Cell } from "../borrow/cell.js";
import { hasGetter } from "../borrow/graph.js";
import { Handle } from "../borrow/handle.js";
import type { Loan } from "../borrow/loan.js";
import { staysBare } from "../view/kinds/bare.js";
import { destroys, ends, isDestructor, isMutator } from "../view/kinds/instance.js";
import { invoke, type Row } from "../view/kinds/rows.js";
import { stateOf, type Callable, type Key } from "../view/state.js";
import { Traps } from "../view/traps.js";
import { bareArguments } from "../view/untangle.js";
import { follow, holdForCall, isPlainPromise } from "./flight.js";
import type { Contract } from "./options.js";

const endsNow = ends(() => false);
const endsLater = ends(() => true);

class ShallowView extends Traps {
  /** The resource that this is, or that lent it. */
  declare private readonly source: object;
  declare private lent: WeakMap<object, object> | undefined;

  constructor(cell: Cell, loan: Loan, bare: object, source: object) {
    super();
    this.open(cell, loan, bare, Array.isArray(bare) ? "Array" : "Instance");
    this.source = source;
    this.lent = undefined;
  }

  get shallow(): boolean {
    return true;
  }

  wrap(value: unknown): unknown {
    return value === this.bare ? this.proxy : value;
  }

  /** What the resource lends, which ends with this view. */
  wrapNew(value: object): object {
    if (value === this.bare) return this.proxy;
    let view = this.lent?.get(value);
    if (!view) {
      view = shallowView(this.cell, this.loan, value, this.source);
      (this.lent ??= new WeakMap()).set(value, view);
    }
    return view;
  }

  private access(mutable: boolean): void {
    const { cell, loan } = this;
    if (mutable) loan.write();
    else loan.read();
    cell.ties?.lease?.loan.check();
    if (cell.value !== this.source)
      throw borrowHasEnded(loan.name, false, undefined, { action: "assign to", site: undefined });
  }

  protected member(key: Key): unknown {
    const { bare } = this;
    const computed = hasGetter(bare, key);
    if (computed) this.access(false);
    const value = bare[key];
    if (typeof value === "function" && key !== "constructor" && value !== (bare as unknown))
      return this.method(key, value as Callable);
    if (!computed && (key !== "then" || value !== undefined)) this.access(false);
    return this.wrap(value);
  }

  protected change(_: Key, values: unknown[], write: (value: unknown) => boolean): boolean {
    this.access(true);
    return write(bareArguments(values)[0]);
  }

  rowFor(key: Key | undefined, method: Callable): Row {
    const rules = this.cell.rules as Contract;
    // The options name the resource's own methods, and not those of what it lends.
    const own = key !== undefined && this.bare === this.source;
    if (own && key === rules.dropName) return this.ending(endsNow);
    if (own && (key === rules.dropAsyncName || rules.consumes?.includes(key)))
      return this.ending(rules.drop && !rules.dropAsync ? endsNow : endsLater);
    if (own && isDestructor(this, method)) return this.ending(destroys);

    const mutable = own && isMutator(this.cell, key);
    const lends = own && !!rules.lends?.includes(key);
    const detached = own && !!rules.detached?.includes(key);
    const give = (value: unknown) =>
      lends && isObject(value) ? this.wrapNew(value) : this.wrap(value);
    return (_, __, args) => {
      this.access(mutable);
      const result = invoke(method, this.bare, bareArguments(args));
      if (!isPlainPromise(result) || (detached && !lends)) return give(result);
      return follow(result, detached ? undefined : holdForCall(this, key, mutable), give);
    };
  }

  /** A resource that has been replaced is gone already, and must not be ended again. */
  private ending(row: Row): Row {
    return (view, method, args, key) => {
      if (this.cell.value !== this.source) this.access(false);
      return row(view, method, args, key);
    };
  }

  /** A resource that is a function is called as its methods are. */
  override apply(_: object, self: unknown, args: unknown[]): unknown {
    const { bare } = this;
    const call = (...given: unknown[]) => (bare as unknown as Callable).apply(self, given);
    return this.rowFor(undefined, call)(this, call, args, "");
  }
}

/** The view of a resource, or of something that the resource `source` lends. */
export function shallowView(cell: Cell, loan: Loan, value: object, source = value): object {
  const asItIs =
    ArrayBuffer.isView(value) || staysBare(value) || stateOf(value) || value instanceof Handle;
  return asItIs ? value : new ShallowView(cell, loan, value, source).proxy;
}
