import { contains, type Node } from "../syntax/estree.js";
import { CLEARING } from "../syntax/names.js";
import type { Contract } from "../types/contract.js";
import { isNullable, type Destructor, type Type } from "../types/types.js";

/** Somewhere that a handle can be: a variable, `this`, a field of those, or a temporary. */
export class Place {
  /** Of a field: what it is a field of. */
  parent?: Place;
  /** Of a temporary: the expression that it does not outlast. */
  extent?: Node;
  /** Of a handle that ends with a block, as under `using`: that block. */
  scope?: Node;
  /** Whether the end of `scope` waits for a promise that is returned from it. */
  awaits = false;
  /** Whether it is never given another value. */
  stable = false;
  /** Whether code outside the function that writes it can read it afterwards. */
  visibleFrom: (outside: Node) => boolean = () => false;
  /** Whether it has been given something that borrows. */
  borrows = false;
  /** Whether the code tests it for a value. Without `strictNullChecks`, its type cannot say. */
  tested = false;
  /** Whether it has been given a view. */
  view = false;
  /** Of a view that stands in a temporary or a constant: the handle that gave it. */
  lender?: Place;
  /** Whether it has been given something other than a view. */
  bare = false;
  /** Whether it has been given a Copy value. */
  copy = false;
  /** The destructor of the owner that it was given, if that is known. */
  destructor?: Destructor;
  /** The options of the owner that it was given or borrows from, if those are known. */
  contract?: Contract;
  /** Whether it holds a disposable, or another library's resource, that is no handle. */
  disposable = false;
  /** Of a resource that has no dispose method: the methods that close it. */
  closers?: readonly string[];
  /** Whether the function is seen to close it, which is all that is known of its type. */
  isInferred = false;
  /** Whether it lasts as long as the process, or is a reader that is read to its end. */
  needsNoClose = false;
  /** Whether it has been given the guard of a lock. */
  isLockGuard = false;
  /** Of an element: the variable that is its index or key. */
  key?: Place;
  /** Of an element: the place that stands for every element of its container. */
  among?: Place;
  /** Of a container: whether a borrow was put in it, and whether anything is ever taken out. */
  filled = false;
  emptied = false;
  /** Of a promise that its function does not await: whether it is returned or runs on its own. */
  unawaited?: "result" | "task";
  /** Whether a closure may release, drop or pass on what it holds. */
  handedOff = false;
  /** The functions that assign to it, and those that may assign to its fields. */
  readonly writers = new Set<Node>();
  readonly fieldWriters = new Set<Node>();

  #fields?: Map<string, Place>;

  /** `home` is the function that declares it. */
  constructor(
    readonly name: string,
    public type: Type,
    readonly node: Node,
    readonly home: Node,
  ) {}

  field(name: string, type: Type, readonly: boolean): Place {
    let field = (this.#fields ??= new Map<string, Place>()).get(name);
    if (!field) {
      const path = /^\d/.test(name) ? `[${name}]` : name.startsWith("[") ? name : `.${name}`;
      this.#fields.set(name, (field = new Place(this.name + path, type, this.node, this.home)));
      field.parent = this;
      field.stable = readonly && this.stable;
      field.visibleFrom = this.visibleFrom;
    }
    return field;
  }

  get mayBeEmpty(): boolean {
    return this.tested || isNullable(this.type);
  }

  get isTimer(): boolean {
    return !!this.closers?.some((closer) => CLEARING.has(closer));
  }

  /** The field `name`, if the code has used it so far. */
  known(name: string): Place | undefined {
    return this.#fields?.get(name);
  }

  /** Whether this is `other`, or a field of it at any depth. */
  isIn(other: Place): boolean {
    return this === other || !!this.parent?.isIn(other);
  }

  /** Whether a closure may assign to it while `fn` runs, so that nothing can be known of it. */
  isVolatileIn(fn: Node): boolean {
    const elsewhere = (writers: Set<Node>) => [...writers].some((other) => !contains(other, fn));
    if (this.stable) return false;
    if (elsewhere(this.writers) || this.key?.isVolatileIn(fn)) return true;
    return !!this.parent && (elsewhere(this.parent.fieldWriters) || this.parent.isVolatileIn(fn));
  }
}
