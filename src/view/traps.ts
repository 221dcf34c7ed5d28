// The one proxy mechanism. A subclass says what reading, writing and calling do.
import { OwnershipError } from "../errors/errors.js";
import type { Action } from "../errors/messages.js";
import type { Cell } from "../core/cell.js";
import type { Loan } from "../core/loan.js";
import { tagOf } from "../core/objects/properties.js";
import type { Kind } from "../core/objects/shapes.js";
import { hooks } from "../core/observer.js";
import { INSPECT, STATE } from "../core/symbols.js";
import { runUnchecked, type Invoker } from "./invoke.js";
import { addsListener, removesListener } from "./listeners.js";
import { Method, type MethodSource } from "./method.js";
import { Reflection } from "./reflection.js";
import type { Callable, Key } from "./state.js";
import { isStreamMember, isStreamUse } from "./streams.js";
import { inspectView, targetFor } from "./target.js";
import { refuseEnded } from "./views.js";

/** A client that is a proxy may have a method for every key, so not all can be remembered. */
const MOST_METHODS = 1024;

/** A test runner that prints a failed assertion may read what has ended since. */
const isRunnerCalling = () => hooks.printing?.isRunnerCalling();

function knownMethod(view: Traps, key: Key): Method | undefined {
  const first = view.firstMethod;
  return first?.key === key ? first : view.methods?.get(key);
}

/** A member with no check. A method goes through `wrap`. */
function readUnchecked({ bare }: Traps, key: Key, wrap: (method: Callable) => Callable): unknown {
  const value = bare[key];
  return typeof value === "function" && key !== "constructor" ? wrap(value as Callable) : value;
}

/** The proxy handler and state of one view: a bare object as seen through one loan. */
export abstract class Traps extends Reflection implements MethodSource {
  declare cell: Cell;
  declare loan: Loan;
  declare kind: Kind;
  /** The latest method of the first key that gave one, and of each other key. Most views need no map. */
  declare firstMethod: Method | undefined;
  declare methods: Map<Key, Method> | undefined;

  /** In place of a constructor, as a chain of those makes each view slower to make. */
  protected open(cell: Cell, loan: Loan, bare: object, kind: Kind): void {
    // A proxy looks its trap up on every read, and finds an own property soonest.
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it stays on its object
    this.get = Traps.prototype.get;
    this.cell = cell;
    this.loan = loan;
    this.bare = bare as Record<Key, unknown>;
    this.kind = kind;
    this.firstMethod = this.methods = undefined;
    this.mirrors = false;
    this.proxy = new Proxy(targetFor(bare, kind), this);
  }

  /** Reads `key`, while the loan is alive. */
  protected abstract member(key: Key, receiver: unknown): unknown;
  /** What the reader gets for `value`, which was found under `key` with no getter. */
  protected abstract field(key: Key, value: unknown): unknown;
  abstract invokerFor(key: Key, method: Callable): Invoker<never>;

  /** A read goes one of three ways: as a special case, as a method that is known, or as a member. */
  get(target: object, key: Key, receiver: unknown): unknown {
    try {
      if (this.mirrors || this.loan.hasEnded) return this.getSpecial(target, key, receiver);
      const known = knownMethod(this, key);
      if (known !== undefined && !known.isComputed) {
        const value = this.bare[key];
        return value === known.bare ? known.proxy : this.field(key, value);
      }
      if (typeof key === "symbol") return this.getSpecial(target, key, receiver);
      return this.member(key, receiver);
    } catch (error) {
      const isLetThrough =
        error instanceof OwnershipError && (this.isNeverRefused(key) || isRunnerCalling());
      if (!isLetThrough) throw error;
      const unchecked =
        (method: Callable) =>
        (...args: unknown[]) =>
          runUnchecked(this, method, args, key);
      return this.fixed(target, key) ?? readUnchecked(this, key, unchecked);
    }
  }

  /** A read of a symbol, through an ended loan, or of an object with properties that are fixed for good. */
  protected getSpecial(target: object, key: Key, receiver: unknown): unknown {
    const { bare, loan } = this;
    if (key === STATE) return this;
    if (key === INSPECT && !Object.hasOwn(target, key)) return inspectView;
    // Naming a class is no use of it.
    if (key === Symbol.toStringTag)
      return key in bare || /^(Object|Array|Function)$/.test(tagOf(bare)) ? bare[key] : tagOf(bare);
    let value: unknown;
    if (loan.hasEnded) {
      // `await` asks every result for `then`.
      if (key === "then") return undefined;
      if (!this.isExempt(key)) refuseEnded(loan, key);
      value = readUnchecked(this, key, (method) => this.method(key, method));
    } else {
      value = this.member(key, receiver);
    }
    return this.fixed(target, key) ?? value;
  }

  // What is let through although the loan would refuse it.

  /** Whether `key` is clean-up, which is let through whatever the state of the loan. */
  protected isNeverRefused(key: Key): boolean {
    return removesListener(this.bare, key);
  }

  /** Whether this view, which has ended, still answers for `key`. */
  protected isExempt(key: Key): boolean {
    return (
      this.isNeverRefused(key) || addsListener(this.bare, key) || isStreamMember(this.bare, key)
    );
  }

  isExemptCall(key: Key, args: unknown[]): boolean {
    return this.isExempt(key) && !isStreamUse(this.bare, key, args);
  }

  // Its methods, which are remembered so that `view.f === view.f`.

  /** The one checked form of a method of this view. */
  protected method(key: Key, bare: Callable): Callable {
    const first = this.firstMethod;
    const known = knownMethod(this, key);
    if (known?.bare === bare) return known.proxy;
    const method = new Method(this, key, bare);
    if (!first || first.key === key) this.firstMethod = method;
    else if (this.methods && this.methods.size < MOST_METHODS) this.methods.set(key, method);
    else this.methods = new Map([[key, method]]);
    return method.proxy;
  }

  protected forgetMethod(key: Key): void {
    if (this.firstMethod?.key === key) this.firstMethod = undefined;
    this.methods?.delete(key);
  }

  // The other traps.

  protected use(key?: Key, action?: Action): boolean {
    if (key !== undefined && this.loan.hasEnded && this.isExempt(key)) return true;
    try {
      if (action) this.loan.write(action);
      else this.loan.read();
      return false;
    } catch (error) {
      if (action || !(error instanceof OwnershipError && isRunnerCalling())) throw error;
      return true;
    }
  }

  set(_: object, key: Key, value: unknown, receiver: unknown): boolean {
    const { bare } = this;
    // An object that inherits from the view gets the property itself.
    if (receiver !== this.proxy) {
      this.use();
      return Reflect.set(bare, key, value, receiver);
    }
    const isExempt = this.use(key, "assign into");
    if (isExempt) return Reflect.set(bare, key, value);
    return this.change(key, [value], (clean) => Reflect.set(bare, key, clean));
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
}
