// The shallow view, which `resource()` gives: each access is checked, and what it gives is bare.
import { borrowHasEnded, type Mode } from "../errors/messages.js";
import { callInFlight } from "../errors/resources.js";
import type { Cell } from "../core/cell.js";
import { asyncDisposeOf, disposeOf } from "../core/destructor.js";
import { isFreeToEnd } from "../core/drop-by-call.js";
import { Handle } from "../core/handle.js";
import type { Loan } from "../core/loan.js";
import { hasGetter, isObject, isView } from "../core/objects/properties.js";
import { bareValue, callBare } from "../view/arguments.js";
import { staysBare } from "../view/bare.js";
import { disposes, resultFor, runUnchecked, type Invoker } from "../view/invoke.js";
import { isPlainPromise } from "../view/promises.js";
import { stateOf, type Callable, type Key, type Viewed } from "../view/state.js";
import { isPlumbingKey } from "../view/streams.js";
import { Traps } from "../view/traps.js";
import { inFlight, type MethodRules } from "./calls.js";
import { closes, consumes } from "./ending.js";
import type { Contract, Names } from "./options.js";
import { closesPiped, notePiped } from "./piped.js";
import { makesNewPromise } from "./promises.js";

const isAsyncIterator = (value: object) => Symbol.asyncIterator in value && "next" in value;

/** For each object, the functions that were stored in it through a view. They are data, not methods. */
const storedFunctions = new WeakMap<object, WeakSet<object>>();

/** What a view shows: the resource, something listed in `lends`, or an async iterator that it gave. */
type Subject = "resource" | "lent" | "iterator";

class ShallowView extends Traps {
  /** The resource that this is, or that lent it. */
  declare private readonly source: object;
  declare private readonly subject: Subject;
  declare private lent: WeakMap<object, object> | undefined;

  constructor(cell: Cell, loan: Loan, bare: object, source: object, subject: Subject) {
    super();
    this.open(cell, loan, bare, Array.isArray(bare) ? "Array" : "Instance");
    this.source = source;
    this.subject = subject;
    this.lent = undefined;
  }

  get shallow(): boolean {
    return true;
  }

  get #contract(): Contract {
    return this.cell.rules as Contract;
  }

  #access(mode: Mode): void {
    const { cell, loan } = this;
    if (mode === "mutable") loan.write();
    else loan.read();
    cell.lease?.loan.check();
    if (cell.value !== this.source)
      throw borrowHasEnded(loan.name, "shared", undefined, {
        action: "assign to",
        site: undefined,
      });
  }

  protected member(key: Key): unknown {
    const { bare } = this;
    if (isPlumbingKey(key) && key in bare) notePiped(bare);
    if (hasGetter(bare, key)) this.#access("shared");
    return this.field(key, bare[key]);
  }

  protected field(key: Key, value: unknown): unknown {
    if (typeof value === "function" && this.#isMethod(key, value))
      return this.method(key, value as Callable);
    if (key !== "then" || value !== undefined) this.#access("shared");
    return value === this.bare ? this.proxy : value;
  }

  #isMethod(key: Key, value: object): boolean {
    if (key === "constructor" || value === this.bare) return false;
    return !storedFunctions.get(this.bare)?.has(value) || !!this.#enderFor(key);
  }

  protected change(key: Key, values: unknown[], write: (value: unknown) => boolean): boolean {
    this.#access("mutable");
    const value = bareValue(this, values[0]);
    if (typeof value === "function" && value === values[0]) {
      const stored = storedFunctions.get(this.bare) ?? new WeakSet();
      storedFunctions.set(this.bare, stored.add(value));
      this.forgetMethod(key);
    }
    return write(value);
  }

  protected override isNeverRefused(key: Key): boolean {
    const closesIterator =
      key === "return" && (this.subject === "iterator" || isAsyncIterator(this.bare));
    return closesIterator || super.isNeverRefused(key);
  }

  protected override isExempt(key: Key): boolean {
    return this.subject === "iterator"
      ? key !== "next"
      : this.#outlivesDrop(key) || super.isExempt(key);
  }

  override isExemptCall(key: Key, args: unknown[]): boolean {
    return this.#outlivesDrop(key) || super.isExemptCall(key, args);
  }

  /** Whether the resource has dropped, and `afterDrop` lists `key`. */
  #outlivesDrop(key: Key): boolean {
    const kept = this.loan.endedBy()?.ending!.resource?.view;
    return stateOf(kept)?.bare === this.bare && !!this.#contract.afterDrop?.includes(key);
  }

  invokerFor(key: Key, method: Callable): Invoker {
    const isDispose = method === disposeOf(this.bare) || method === asyncDisposeOf(this.bare);
    const ends =
      this.#enderFor(key) ?? (this.subject === "resource" && isDispose ? disposes : undefined);
    if (ends) return this.#ending(ends);
    return this.isNeverRefused(key) ? runUnchecked : this.#calling(key, method);
  }

  /** How `key` ends the resource, if the options say that it does. */
  #enderFor(key: Key): Invoker | undefined {
    const contract = this.#contract;
    if (this.subject !== "resource") return undefined;
    if (key === contract.dropName) return closes({ async: false });
    if (key === contract.dropAsyncName) return closes({ async: true });
    if (!contract.consuming?.includes(key)) return undefined;
    return consumes({ async: !contract.drop || !!contract.dropAsync });
  }

  #ending(ends: Invoker): Invoker {
    return (view, method, args, key) => {
      const { cell, loan, bare } = this;
      const isReplaced = cell.value !== bare;
      if (this.isNeverRefused(key) && (isReplaced || !loan.root || !isFreeToEnd(loan)))
        return runUnchecked(view, method, args, key);
      // A resource that has been replaced is gone already, and must not be ended again.
      if (isReplaced) this.#access("shared");
      if (ends === disposes || !closesPiped(bare, key)) return ends(view, method, args, key);
      this.#access("shared");
      return resultFor(view, callBare(view, method, args));
    };
  }

  /** An ordinary call of the method `key`, or with none, of a resource that is a function. */
  #calling(
    key: Key | undefined,
    method?: Callable,
  ): (view: Viewed, method: Callable, args: unknown[]) => unknown {
    // The options name the resource's own methods, and not those of what it lends.
    const lists = (names: Names) => this.subject === "resource" && !!names?.includes(key!);
    const { mutators, lends, detached } = this.#contract;
    const [isLender, isDetached] = [lists(lends), lists(detached)];
    const rules: MethodRules = {
      mode: lists(mutators) ? "mutable" : "shared",
      purpose: isDetached ? undefined : callInFlight(key),
      makesNewPromise: !!method && makesNewPromise(method),
      give: (value) => {
        if (!isObject(value)) return value;
        if (value === this.bare) return this.proxy;
        if (isLender) return this.#lend(value, "lent");
        const iterates = key === Symbol.asyncIterator || isAsyncIterator(value);
        return iterates && !isDetached ? this.#lend(value, "iterator") : value;
      },
    };
    // A pending `next()` holds nothing, as a loop over events waits in it until the source closes.
    const isFollowed = this.subject !== "iterator" && (isLender || !isDetached);
    return (_, method, args) => {
      this.#access(rules.mode);
      const result = callBare(this, method, args);
      return isFollowed && (rules.makesNewPromise || isPlainPromise(result))
        ? inFlight(this, result as Promise<unknown>, rules)
        : rules.give(result);
    };
  }

  /** The view of something that the resource gave, which ends with this view. */
  #lend(value: object, subject: Subject): object {
    if (needsNoView(value)) return value;
    let view = this.lent?.get(value);
    if (!view) {
      view = new ShallowView(this.cell, this.loan, value, this.source, subject).proxy;
      (this.lent ??= new WeakMap()).set(value, view);
    }
    return view;
  }

  /** A resource that is a function is called as its methods are. */
  override apply(_: object, self: unknown, args: unknown[]): unknown {
    const { bare } = this;
    const call = (...given: unknown[]) => (bare as unknown as Callable).apply(self, given);
    return this.#calling(undefined)(this, call, args);
  }
}

const needsNoView = (value: object) =>
  ArrayBuffer.isView(value) || staysBare(value) || isView(value) || value instanceof Handle;

export const shallowView = (cell: Cell, loan: Loan, value: object): object =>
  needsNoView(value) ? value : new ShallowView(cell, loan, value, value, "resource").proxy;
