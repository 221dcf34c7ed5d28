import { isEnding, type Fault, type Flow, type Loan, type Step, type Use } from "./flow.js";
import { Paths } from "./paths.js";
import { Place } from "./place.js";
import { contractOf, type Value } from "./value.js";
import type { Variables } from "./variables.js";
import { contains, finalizedBlock, fullExpression, type Node } from "../syntax/estree.js";
import { canEndThroughView } from "../types/contract.js";
import { closersOf, holdsOwner, isPromise } from "../types/kinds.js";
import type { Origins } from "../types/origin.js";
import { isOpen, type HandleType, type Type, type Types } from "../types/types.js";

const WRITES = ["mutate", "mutably borrow", "assign to", "assign into"];

/** The function that is being read, and the things that its code can do with a value. */
export class Frame {
  readonly paths: Paths;
  readonly flow: Flow;
  /** The blocks whose end is also that of a handle. */
  readonly scopes = new Set<Node>();
  /** The places that were given a borrow which outlives this function. */
  readonly exported = new Map<Place, Node>();
  /** What `using` took over from another name, by the block that ends it. */
  readonly adopted = new Map<Node, Value[]>();
  /** The code around here that a test expects to throw. Nothing that it does counts. */
  expectedToThrow: Node | undefined;
  readonly #scoped: Place[] = [];

  constructor(
    readonly node: Node,
    readonly types: Types,
    readonly origins: Origins,
    readonly variables: Variables,
  ) {
    this.paths = new Paths(node);
    this.flow = this.paths.flow;
  }

  handleOf(value: Value | undefined): HandleType | undefined {
    const handle = value && !value.view ? this.types.handle(value.type) : undefined;
    return handle && value?.place?.copy ? { ...handle, copy: true } : handle;
  }

  /** The handle that has given the view `value`, if that is known. */
  lenderOf({ view, place }: Value): Place | undefined {
    if (!view || !place) return undefined;
    return place.lender ?? (this.types.handle(place.type) && !place.view ? place : undefined);
  }

  /** Whether `value` has been given something that borrows. */
  borrows(value: Value): value is Value & { place: Place } {
    for (let place = value.place; place; place = place.parent) if (place.borrows) return true;
    return false;
  }

  /** Whether `value` is a handle or a disposable, or has borrowed from one. Most values are not. */
  isTracked(value: Value): value is Value & { place: Place } {
    const { place, view } = value;
    return !!place && !!(view || place.disposable || this.handleOf(value) || this.borrows(value));
  }

  access(value: Value, action: Use, node = value.node): void {
    if (!this.isTracked(value)) return;
    const { place } = value;
    if (this.expectedToThrow) {
      if (isEnding(action)) this.paths.emit({ kind: "escape", place }, node);
      return;
    }
    if (place.among && action !== "dispose")
      this.paths.emit({ kind: "access", place: place.among, action: "check" }, node);
    const handle = WRITES.includes(action) ? this.types.handle(place.type) : undefined;
    const refused = handle?.role === "shared" || handle?.immutable;
    for (const step of this.paths.emit({ kind: "access", place, action }, node)) {
      if (refused && step.kind === "access")
        this.flow.refusals.push({ ...step, immutable: handle.immutable });
    }
  }

  fault(kind: Fault["kind"], node: Node, { place }: Value): void {
    if (this.expectedToThrow || !this.paths.current.length) return;
    this.flow.faults.push({ kind, node, place: place?.extent ? undefined : place });
  }

  /** As `escape`, to code that uses it, so it has to be alive. */
  useAndEscape(value: Value): void {
    for (const part of value.parts?.values() ?? []) this.useAndEscape(part);
    if (!value.place?.closers) this.access(value, "check");
    this.escape({ ...value, parts: undefined });
  }

  /** Hands `value` to code that cannot be seen. */
  escape(value: Value): void {
    for (const part of value.parts?.values() ?? []) this.escape(part);
    const { place, node } = value;
    if (!place || value.view) return;
    if (place.name === "this") this.flow.members.add("this");
    if (this.handleOf(value) || place.disposable) this.paths.emit({ kind: "escape", place }, node);
    if (!this.handleOf(value)) this.forgetFields(value);
  }

  forgetFields({ place, node }: Value): void {
    if (!place) return;
    place.fieldWriters.add(this.node);
    this.paths.emit({ kind: "forget", place }, node);
  }

  /** Notes what `value` obliges the function to, if `start` keeps it, or if nothing does. */
  owe(value: Value, start?: Step): void {
    const { owes: what, node, maybe } = value;
    if (!what || this.expectedToThrow || !this.paths.current.length) return;
    const type = this.types.awaited(value.type);
    const disposable = !this.types.handle(type) && !holdsOwner(this.types, type);
    const closers = start?.place?.closers ?? closersOf(this.types, type);
    this.flow.debts.push({ what, node, start, disposable, maybe, closers });
  }

  /** Notes that work which needs `sources` goes on from `node`, and that nothing waits for it. */
  abandon(node: Node, sources: readonly Value[]): void {
    if (!sources.some((source) => this.isTracked(source))) return;
    const task = new Place("(task)", this.types.none, node, this.node);
    task.unawaited = "task";
    this.#fill(task, node, sources, true, "call");
  }

  temporary(node: Node, type: Type): Place {
    const place = new Place("(temporary)", type, node, this.node);
    place.extent = fullExpression(node);
    return place;
  }

  /** A new value at `node` that borrows from each of `sources`, and holds what they hold. */
  derive(
    node: Node,
    type: Type,
    sources: readonly Value[],
    mode: Loan["mode"] = "view",
    guard = false,
  ): Value {
    const place = this.temporary(node, type);
    if (this.types.handle(type)) place.contract = sources.at(0)?.place?.contract;
    this.#fill(place, node, sources, true, mode, guard);
    return { node, type, place };
  }

  /** Gives `place` a new value. With none, nothing is known of it. */
  assign(place: Place, value: Value | undefined, node: Node): Step[] {
    place.writers.add(this.node);
    place.bare ||= !value?.view;
    if (!value) return this.#fill(place, node, [], false);
    const isOwner = this.handleOf(value)?.role === "owner";
    if (!isOwner && !value.place?.disposable) this.access(value, "check");
    if (isOpen(place.type)) place.type = value.type;
    place.copy ||= !!this.handleOf(value)?.copy;
    place.view ||= !!value.view;
    if (place.stable) place.lender = this.lenderOf(value);
    place.isLockGuard ||= value.owes === "guard" && value.node.type === "AwaitExpression";
    if (value.owes !== "guard" && value.owes !== "close") place.destructor ??= value.owes;
    if (this.handleOf(value)) place.contract ??= contractOf(value);

    // An owner under a new name borrows nothing from the old one, unless that ends with a block.
    const sources = isOwner && !value.place?.scope && !this.borrows(value) ? [] : [value];
    if (!sources.length || !this.isTracked(value)) this.useAndEscape(value);
    const steps = this.#fill(place, node, sources, !!value.view);
    if (place.borrows && place.visibleFrom(this.node)) this.exported.set(place, node);
    return steps;
  }

  /** Adds the loans of `value` to those of `container`. */
  store({ place }: Value, value: Value, node: Node): void {
    for (const part of value.parts?.values() ?? []) this.store({ ...value, place }, part, node);
    if (!place || place.extent || !this.isTracked(value) || this.expectedToThrow) return;
    const isOwner = this.handleOf(value)?.role === "owner" || value.place.disposable;
    if (isOwner && !value.place.scope) return;
    place.borrows = place.filled = true;
    const steps = this.paths.emit({ kind: "store", place, sources: [value.place] }, node);
    this.#lend(value.place, steps, "view", false);
    let root = place;
    while (root.parent) root = root.parent;
    const isParameter = root.node.parent === this.node;
    if (isParameter || this.isOuter(root) || place.visibleFrom(this.node))
      this.exported.set(place, node);
  }

  /** Returns `value` from the function. */
  giveToCaller(value: Value): void {
    for (const part of value.parts?.values() ?? []) this.giveToCaller(part);
    if (!this.isTracked(value)) return;
    const { node, place } = value;
    const promise = isPromise(this.types, value.type);
    this.access(value, "check");
    this.paths.emit({ kind: "return", place, promise }, node);
    if (value.whole && canEndThroughView(place.contract))
      this.paths.emit({ kind: "escape", place }, node);
    if (place.borrows && finalizedBlock(node, this.node)) {
      // A `finally` runs before the caller gets it.
      const result = new Place("(result)", value.type, node, this.node);
      result.unawaited = "result";
      this.#fill(result, node, [value], true);
      this.exported.set(result, node);
    }
    this.escape(value);
  }

  /** Makes the handle in `place` end with `block`. */
  bindTo(place: Place, block: Node, awaits = false): void {
    if (!this.types.handle(place.type)) {
      if (!this.types.disposal(place.type)) return;
      place.disposable = true;
    }
    this.#scoped.push(place);
    place.scope = block;
    place.awaits = awaits;
    this.scopes.add(block);
  }

  /** The disposable, or the guard of a lock, that ends with a block around `node`. */
  heldAround(node: Node): Place | undefined {
    const isHeld = (place: Place) => place.disposable || place.isLockGuard;
    return this.#scoped.findLast(
      (place) => isHeld(place) && !place.awaits && contains(place.scope!, node),
    );
  }

  /** Does again what a closure does to its captures, at `node` or else where it is written. */
  replay({ effects = [] }: Value, node?: Node): void {
    if (this.expectedToThrow) return;
    for (const step of effects) {
      if (step.kind !== "access") continue;
      this.paths.emit(
        { kind: "access", place: step.place, action: step.action },
        node ?? step.node,
      );
    }
  }

  isOuter(place: Place): boolean {
    return place.home !== this.node && contains(place.home, this.node);
  }

  #fill(
    place: Place,
    node: Node,
    values: readonly Value[],
    derived: boolean,
    mode: Loan["mode"] = "view",
    guard = false,
  ): Step[] {
    const sources = values.flatMap((value) => (this.isTracked(value) ? value.place : []));
    place.borrows ||= sources.length > 0;
    const steps = this.paths.emit({ kind: "assign", place, sources, derived }, node);
    for (const source of sources) this.#lend(source, steps, mode, guard);
    return steps;
  }

  #lend(source: Place, starts: Step[], mode: Loan["mode"], guard: boolean): void {
    const handle = this.types.handle(source.type);
    if (source.extent || !(handle || source.disposable) || this.expectedToThrow) return;
    // A shared reference is Copy, so what comes from one does not hold it.
    const held = handle?.role === "shared" ? "view" : mode;
    if (held === "view" && !source.scope && !handle?.guard) return;
    for (const start of starts) this.flow.loans.push({ place: source, mode: held, guard, start });
  }
}
