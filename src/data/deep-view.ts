// The deep view, which `own()` gives: whatever is reached through it is checked too.
import { callers, isCalledFrom, originOf } from "../errors/callers.js";
import { needsBare } from "../errors/messages.js";
import type { Cell } from "../core/cell.js";
import { expose } from "../core/contents.js";
import { Handle, rebuild } from "../core/handle.js";
import type { Loan } from "../core/loan.js";
import { fieldOf, hasGetter, isObject } from "../core/objects/properties.js";
import type { Kind } from "../core/objects/shapes.js";
import { childrenOf } from "../core/objects/walk.js";
import { hooks } from "../core/observer.js";
import { runSteps } from "../core/steps.js";
import { disposes, isMutator, runUnchecked } from "../view/invoke.js";
import { isOptional, stateOf, type Callable, type Key } from "../view/state.js";
import { Traps } from "../view/traps.js";
import { viewOf } from "../view/views.js";
import { expectNotSentAsText } from "./kinds/bytes.js";
import { TABLES, viewKindOf } from "./kinds/index.js";
import { calls, isDestructor, mutates, mutatesInView } from "./kinds/instance.js";
import { isPrivate } from "./kinds/private.js";
import { generic, type Receiver, type Row } from "./kinds/rows.js";
import { through } from "./nested/joint.js";
import { planRemoval } from "./nested/removal.js";
import { admit, movingThrough, store } from "./store.js";

/** Thrown through `store` when an object refuses a write, so that all is undone. */
const REFUSED = new Error();

/**
 * Deep equality in `node:assert` cannot see that a proxy is a map, a set or a date, and would find all
 * such views equal. So they show it their contents under this key.
 */
const CONTENTS = Symbol("contents");

/** lodash takes a view for a collection, but finds no entries in it, and would lose them. */
const isLodashCloning = () =>
  callers()
    .slice(0, 8)
    .some(
      (frame) =>
        /\bbaseClone$/.test(frame.name) && /^lodash(-es|\.clone\w*)?$/.test(originOf(frame)),
    );

class DeepView extends Traps implements Receiver {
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
    const { bare, kind } = this;
    if (kind === "Instance" && hasGetter(bare, key)) return this.accessor(key);
    const value: unknown =
      receiver === this.proxy || kind !== "Object" ? bare[key] : Reflect.get(bare, key, receiver);
    return this.field(key, value);
  }

  protected field(key: Key, value: unknown): unknown {
    const { kind, loan } = this;
    if (typeof value === "function") {
      if (isMethod(this, key, value as Callable)) return this.method(key, value as Callable);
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

  protected override getSpecial(target: object, key: Key, receiver: unknown): unknown {
    const { kind, proxy } = this;
    if (key === CONTENTS)
      return kind === "Date" ? +(proxy as Date) : new Set(proxy as Set<unknown>);
    if (key === Symbol.toPrimitive && kind === "Bytes") expectNotSentAsText();
    // A runner's printer would call a date's native method on the view. As an object it uses `toJSON`.
    if (key === Symbol.toStringTag && kind === "Date" && hooks.printing?.isPrinterCalling())
      return undefined;
    return super.getSpecial(target, key, receiver);
  }

  override ownKeys(target: object): Key[] {
    const keys = super.ownKeys(target);
    if (!/Map|Set|Date/.test(this.kind) || !Object.isExtensible(target)) return keys;
    if (isCalledFrom(/^(node|ext):.*(comparisons|assert)/)) keys.push(CONTENTS);
    else if (this.kind !== "Date" && isLodashCloning()) throw needsBare("cloned as empty");
    return keys;
  }

  override getOwnPropertyDescriptor(target: object, key: Key): PropertyDescriptor | undefined {
    if (key === CONTENTS) return { enumerable: true, configurable: true };
    return super.getOwnPropertyDescriptor(target, key);
  }

  /** A getter of a class is a method: it runs on the real object, and its result is bare. */
  private accessor(key: Key): unknown {
    if (isMutator(this.cell, key)) this.loan.write();
    else this.loan.read();
    const value = this.bare[key];
    if (value === this.bare) return this.proxy;
    return typeof value === "function" ? this.method(key, value as Callable) : value;
  }

  invokerFor(key: Key, method: Callable): Row {
    if (isDestructor(this, method)) return disposes;
    if (this.isNeverRefused(key)) return runUnchecked;
    const writes = isMutator(this.cell, key);
    if (this.kind === "Object") return writes ? mutatesInView : generic;
    const row = TABLES[this.kind].get(key);
    // What a subclass adds to a built-in is a class's method like any other.
    if (!row || (row === generic && this.kind !== "Array" && method !== Reflect.get({}, key)))
      return writes ? mutates : calls;
    if (!writes) return row;
    return (view, ...call) => {
      view.loan.write();
      return row(view, ...call);
    };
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
      if (kind !== "Object" && (kind !== "Array" || !isElement(key)))
        movingThrough(cell, added, attempt);
      else if (hasSetter(container, key))
        callSetter(cell, container, () => movingThrough(cell, added, attempt));
      else
        store(
          cell,
          { container, added, removed: displaced(container, key, added[0]), key },
          attempt,
        );
      return true;
    } catch (error) {
      if (error !== REFUSED) throw error;
      return false;
    }
  }
}

/** Whether a function is checked when it is called. One that is held as data is not. */
function isMethod(view: DeepView, key: Key, value: Callable): boolean {
  const { bare, kind } = view;
  if (key === "constructor") return false;
  if (!Object.hasOwn(bare, key) || isMutator(view.cell, key) || isDestructor(view, value))
    return true;
  return kind !== "Object" && kind !== "Array" && !isPrivate(key, value);
}

/** What storing `next` under `key` takes out of `bare`. */
function displaced(bare: object, key: Key, next: unknown): unknown[] {
  if (key !== "length" || !Array.isArray(bare))
    return Object.hasOwn(bare, key) ? [fieldOf(bare, key)] : [];
  return Array.prototype.slice.call(bare, Number(next)) as unknown[];
}

/** A setter runs on the bare object, so what it displaces shows only afterwards. */
function callSetter(cell: Cell, container: object, call: () => void): void {
  const before = childrenOf(container);
  call();
  const after = new Set(childrenOf(container));
  const removed = before.filter((child) => !after.has(child));
  expose(cell);
  runSteps(planRemoval(cell.whole, { container, added: [...after], removed }));
}

const isElement = (key: Key) => typeof key === "string" && /^(\d+|length)$/.test(key);

const hasSetter = (object: object, key: Key) =>
  Reflect.getOwnPropertyDescriptor(object, key)?.set !== undefined;

/** The view of `value` in `cell`. A nested handle comes as one that answers to `loan` too. */
export function deepView(cell: Cell, loan: Loan, value: object): object {
  const held = stateOf(value);
  // The view of a resource, like a shared reference, is Copy: it answers to its own loan alone. Bare
  // data gives any view as it has it.
  if (held && (held.shallow || (cell.rules.storage.optional && !isOptional(held)))) return value;
  // A view of this very value has come in by a way that no view saw, and stands for its object.
  if (held?.cell.whole === cell.whole) return viewOf(cell, loan, held.bare);
  const kind = viewKindOf(value);
  if (kind !== "Instance" || !(value instanceof Handle))
    return kind ? DeepView.of(cell, loan, value, kind) : value;
  if (value._role === "shared") return value;
  const joint = through(value._loan, loan, cell);
  joint.attached!.origin = [value, cell];
  return rebuild(value as Handle, value._cell as Cell, joint);
}
