import type { Action } from "../../errors/messages.js";
import type { Debt, Flow, Loan, Step } from "./flow.js";
import { Paths } from "./paths.js";
import { Place } from "./place.js";
import { contains, fullExpression, type Node } from "./syntax.js";
import { isOpen, type HandleType, type Type, type Types } from "./types.js";

/** What is known of an expression. */
export interface Value {
  readonly node: Node;
  readonly type: Type;
  /** Where it is, or for a view, where the handle is that the view came from. */
  readonly place?: Place;
  readonly view?: boolean;
  /** Of a literal: its elements. Of a closure: what it captures. */
  readonly parts?: ReadonlyMap<string, Value>;
  /** Of a closure: what a call does to what it captures. */
  readonly effects?: readonly Step[];
  /** Of a method or an assignment's target: what it is a member of, and its name there. */
  readonly member?: { readonly of: Value; readonly name: string | undefined };
  /** It is new, and must be released or dropped. */
  readonly owes?: Debt["what"];
  /** Of a promise: its result borrows what the promise does. */
  readonly settlesBorrowed?: boolean;
}

const WRITES = ["mutate", "mutably borrow", "assign to", "assign into"];

/** The function that is being read, and the things that its code can do with a value. */
export class Frame {
  readonly paths: Paths;
  readonly flow: Flow;
  /** The blocks whose end is also that of a handle. */
  readonly scopes = new Set<Node>();
  /** The places that were given a borrow which outlives this function. */
  readonly exported = new Map<Place, Node>();

  constructor(
    readonly node: Node,
    readonly types: Types,
  ) {
    this.paths = new Paths(node);
    this.flow = this.paths.flow;
  }

  handleOf(value: Value | undefined): HandleType | undefined {
    const handle = value && !value.view ? this.types.handle(value.type) : undefined;
    return handle && value?.place?.copy ? { ...handle, copy: true } : handle;
  }

  /** Whether `value` is a handle, or has borrowed from one. Most values are neither. */
  matters(value: Value): value is Value & { place: Place } {
    if (!value.place) return false;
    for (let place: Place | undefined = value.place; place; place = place.parent) {
      if (place.borrows) return true;
    }
    return !!(value.view || this.handleOf(value));
  }

  access(value: Value, action: Action | "check", node = value.node): void {
    if (!this.matters(value)) return;
    const { place } = value;
    const refused = WRITES.includes(action) && this.types.handle(place.type)?.role === "shared";
    for (const step of this.paths.emit({ kind: "access", place, action }, node)) {
      if (refused && step.kind === "access") this.flow.refusals.push(step);
    }
  }

  /** Hands `value` to code that cannot be seen. If it is `used` there, it has to be alive. */
  escape(value: Value, used: boolean): void {
    for (const part of value.parts?.values() ?? []) this.escape(part, used);
    if (used) this.access(value, "check");
    if (!value.place || value.view) return;
    if (!this.handleOf(value)) this.forgetFields(value);
    else this.paths.emit({ kind: "escape", place: value.place }, value.node);
  }

  forgetFields({ place, node }: Value): void {
    if (!place) return;
    place.fieldWriters.add(this.node);
    this.paths.emit({ kind: "forget", place }, node);
  }

  /** Notes that nothing keeps `value`. */
  discard({ owes, node }: Value): void {
    if (owes && this.paths.current.length) this.flow.debts.push({ what: owes, node });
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
    sources: Value[],
    mode: Loan["mode"] = "view",
    guard = false,
  ): Value {
    const place = this.temporary(node, type);
    this.#fill(place, node, sources, true, mode, guard);
    return { node, type, place };
  }

  /** Gives `place` a new value. With none, nothing is known of it. */
  assign(place: Place, value: Value | undefined, node: Node): Step[] {
    place.writers.add(this.node);
    if (!value) return this.#fill(place, node, [], false);
    if (value.view || this.handleOf(value)?.role !== "owner") this.access(value, "check");
    if (isOpen(place.type)) place.type = value.type;
    place.copy ||= !!this.handleOf(value)?.copy;
    place.view ||= !!value.view;
    if (value.owes !== "guard") place.destructor ??= value.owes;

    const sources = this.handleOf(value)?.role === "owner" ? [] : [value];
    if (!sources.length || !this.matters(value)) this.escape(value, true);
    const steps = this.#fill(place, node, sources, !!value.view);
    if (place.borrows && place.visibleFrom(this.node)) this.exported.set(place, node);
    return steps;
  }

  /** Returns `value` from the function. */
  yieldBack(value: Value): void {
    for (const part of value.parts?.values() ?? []) this.yieldBack(part);
    if (!this.matters(value)) return;
    const promise = this.types.has(value.type, "then");
    this.access(value, "check");
    this.paths.emit({ kind: "return", place: value.place, promise }, value.node);
    this.escape(value, false);
  }

  /** Makes the handle in `place` end with `block`. */
  bindTo(place: Place, block: Node, awaits = false): void {
    if (!this.types.handle(place.type)) return;
    place.scope = block;
    place.awaits = awaits;
    this.scopes.add(block);
  }

  /** Does again what a closure does to its captures, at `node` or else where it is written. */
  replay({ effects = [] }: Value, node?: Node): void {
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
    values: Value[],
    derived: boolean,
    mode: Loan["mode"] = "view",
    guard = false,
  ): Step[] {
    const sources = values.flatMap((value) => (this.matters(value) ? value.place : []));
    place.borrows ||= sources.length > 0;
    const steps = this.paths.emit({ kind: "assign", place, sources, derived }, node);
    for (const source of sources) {
      const handle = this.types.handle(source.type);
      if (source.extent || !handle) continue;
      // A shared reference is Copy, so what comes from one does not hold it.
      const held = handle.role === "shared" ? "view" : mode;
      if (held === "view" && !source.scope && !handle.guard) continue;
      for (const start of steps) this.flow.loans.push({ place: source, mode: held, guard, start });
    }
    return steps;
  }
}
