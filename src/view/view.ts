// The deep view, which `own()` gives: whatever is reached through it is checked too.
import { isObject, type Cell } from "../borrow/cell.js";
import { expose } from "../borrow/paths.js";
import { eachChild, fieldOf, hasGetter, viewsAsked, type Kind } from "../borrow/graph.js";
import { Handle, rebuild } from "../borrow/handle.js";
import { through } from "../borrow/joint.js";
import { Flag, type Extras, type Loan } from "../borrow/loan.js";
import { planRemoval } from "../borrow/removal.js";
import { runSteps } from "../borrow/steps.js";
import { isPrivate } from "./kinds/bare.js";
import { TABLES, viewKindOf } from "./kinds/index.js";
import {
  calls,
  destroys,
  isDestructor,
  isMutator,
  mutates,
  mutatesInView,
} from "./kinds/instance.js";
import { generic, type Row } from "./kinds/rows.js";
import { stateOf, type Callable, type Key } from "./state.js";
import { admit, moving, store } from "./store.js";
import { Traps } from "./traps.js";

/** Thrown through `store` when an object refuses a write, so that all is undone. */
const REFUSED = new Error();

class DeepView extends Traps {
  static of(cell: Cell, loan: Loan, bare: object, kind: Kind): object {
    const view = new DeepView();
    view.open(cell, loan, bare, kind);
    return view.proxy;
  }

  /** Callbacks that are held as data stay bare. */
  wrap(value: unknown): unknown {
    return typeof value === "object" ? viewOf(this.cell, this.loan, value) : value;
  }

  wrapNew(value: object): object {
    return DeepView.of(this.cell, this.loan, value, viewKindOf(value)!);
  }

  protected member(key: Key, receiver: unknown): unknown {
    const { bare, kind, loan } = this;
    if (kind === "Instance" && hasGetter(bare, key)) return this.accessor(key);
    const value: unknown =
      receiver === this.proxy || kind !== "Object" ? bare[key] : Reflect.get(bare, key, receiver);
    if (typeof value === "function") {
      if (this.isMethod(key, value as Callable)) return this.method(key, value as Callable);
    } else if (typeof value === "object" && value !== null) {
      const hidden = kind !== "Object" && kind !== "Array" && isPrivate(key, value);
      const view = hidden || key === "__proto__" ? value : viewOf(this.cell, loan, value);
      // A path is one access, which is made at its end.
      if (view !== value) return view;
    } else if (key === "then" && value === undefined) {
      return undefined;
    }
    loan.read();
    return value;
  }

  /** A getter of a class is a method: it runs on the real object, and its result is bare. */
  private accessor(key: Key): unknown {
    if (isMutator(this.cell, key)) this.loan.write();
    else this.loan.read();
    const value = this.bare[key];
    if (value === this.bare) return this.proxy;
    return typeof value === "function" ? this.method(key, value as Callable) : value;
  }

  /** Whether a function is checked when it is called. One that is held as data is not. */
  private isMethod(key: Key, value: Callable): boolean {
    const { bare, kind } = this;
    if (key === "constructor") return false;
    if (!Object.hasOwn(bare, key) || isMutator(this.cell, key) || isDestructor(this, value))
      return true;
    return kind !== "Object" && kind !== "Array" && !isPrivate(key, value);
  }

  rowFor(key: Key, method: Callable): Row {
    if (isDestructor(this, method)) return destroys;
    const writes = isMutator(this.cell, key);
    if (this.kind === "Object") return writes ? mutatesInView : generic;
    const row = TABLES[this.kind].get(key);
    // What a subclass adds to a built-in is a class's method like any other.
    if (!row || (row === generic && this.kind !== "Array" && method !== Reflect.get({}, key)))
      return writes ? mutates : calls;
    return writes ? (view, ...call) => (view.loan.write(), row(view, ...call)) : row;
  }

  protected change(key: Key, values: unknown[], write: (value: unknown) => boolean): boolean {
    const { cell, bare: container, kind } = this;
    if (!cell.whole.nested && !isObject(values[0])) return write(values[0]);
    const added = admit(cell, values);
    const attempt = ([value]: unknown[]) => {
      if (!write(value)) throw REFUSED;
    };
    try {
      // Owners in the fields of a class instance are its own to drop.
      if (kind !== "Object" && (kind !== "Array" || !isElement(key))) moving(added, attempt);
      else if (hasSetter(container, key)) this.callSetter(() => moving(added, attempt));
      else store(cell, { container, added, removed: this.displaced(key, added[0]), key }, attempt);
      return true;
    } catch (error) {
      if (error !== REFUSED) throw error;
      return false;
    }
  }

  private displaced(key: Key, next: unknown): unknown[] {
    const { bare } = this;
    if (key !== "length" || !Array.isArray(bare))
      return Object.hasOwn(bare, key) ? [fieldOf(bare, key)] : [];
    return Array.prototype.slice.call(bare, Number(next)) as unknown[];
  }

  /** A setter runs on the bare object, so what it displaces shows only afterwards. */
  private callSetter(call: () => void): void {
    const { bare: container, cell } = this;
    const before: unknown[] = [];
    eachChild(container, (child) => before.push(child));
    call();
    const after = new Set<unknown>();
    eachChild(container, (child) => after.add(child));
    const removed = before.filter((child) => !after.has(child));
    expose(cell);
    runSteps(planRemoval(cell.whole, { container, added: [...after], removed }));
  }
}

const isElement = (key: Key) => typeof key === "string" && /^(\d+|length)$/.test(key);

const hasSetter = (object: object, key: Key) =>
  Reflect.getOwnPropertyDescriptor(object, key)?.set !== undefined;

/** `value` as seen through `loan`: its one view there, or itself if it gets none. */
export function viewOf<T>(cell: Cell, loan: Loan, value: T): T {
  if (!isObject(value)) return value;
  const extras = (loan.flags & Flag.Joint ? undefined : loan.extras) ?? loan.host.extend();
  const { view: first } = extras;
  if (first?.bare === value) return first.proxy as T;
  return (extras.views?.get(value) ?? remember(cell, loan, value, extras)) as T;
}

function remember(cell: Cell, loan: Loan, value: object, extras: Extras): object {
  const proxy = newView(cell, loan, value);
  if (proxy === value) return value;
  if (!extras.view && value === cell.value) extras.view = { bare: value, proxy };
  // A value cannot lose its parts under a shared loan, so only the others need the slow kind.
  else (extras.views ??= loan.shared ? new Map() : new WeakMap()).set(value, proxy);
  return proxy;
}

function newView(cell: Cell, loan: Loan, value: object): object {
  if (cell.rules.view) return cell.rules.view(cell, loan, value);
  const { count } = viewsAsked;
  const kind = viewKindOf(value);
  // The view of a resource, like a shared reference, is Copy: it answers to its own loan alone.
  const mayBeView = count !== viewsAsked.count || typeof value === "function";
  if (mayBeView && stateOf(value)?.shallow) return value;
  if (kind !== "Instance" || !(value instanceof Handle))
    return kind ? DeepView.of(cell, loan, value, kind) : value;
  if (value._role === "shared") return value;
  const joint = through(value._loan, loan);
  joint.extras!.origin = [value, cell];
  return rebuild(value as Handle, value._cell as Cell, joint);
}
