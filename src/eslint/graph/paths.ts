import type { TSESTree } from "@typescript-eslint/utils";
import type { Rule } from "eslint";
import { Flow, type Event, type Step } from "./flow.js";
import { enclosing, nameOf, type Node } from "../syntax/estree.js";

type Segment = Rule.CodePathSegment;

function link(from: Step, to: Step): void {
  if (from.kind === "stop") return;
  from.next.push(to);
  to.previous.push(from);
}

/** Whether `node` awaits other work than a pause, or a callback that was lent a handle. */
function mayReject(node: Node): boolean {
  if (node.type !== "AwaitExpression" || node.argument.type !== "CallExpression") return false;
  const name = nameOf(node.argument.callee);
  return !/^(sleep|delay|wait|tick|resolve|allSettled|catch|setTimeout|setImmediate|with(Mut)?|dropAsync)$/.test(
    name,
  );
}

/**
 * Strings the steps of one function along ESLint's code paths.
 *
 * ESLint assumes that a `try` block can throw at its first identifier and at its very end. Both
 * would raise false alarms, so here a `catch` follows just the calls, awaits and throws, and a
 * `finally` just the ways out that are written.
 */
export class Paths {
  readonly flow: Flow;
  /** More than one inside a `finally`, which ESLint copies for each way into it. */
  readonly #current = new Set<Segment>();
  readonly #ends = new Map<Segment, { first: Step; last: Step }>();
  /** Segments that only some of ESLint's edges may enter. */
  readonly #admits = new Map<Segment, (from: Segment) => boolean>();
  readonly #waysOut = new Set<Segment>();
  readonly #throwers = new Map<Node, Step[]>();

  constructor(node: Node) {
    this.flow = new Flow(node);
  }

  open(segment: Segment, node: Node): void {
    const first = this.flow.add({ kind: "pass" }, node);
    this.#ends.set(segment, { first, last: first });
    this.#current.add(segment);
  }

  close(segment: Segment): void {
    this.#current.delete(segment);
  }

  get current(): Segment[] {
    return [...this.#current];
  }

  /** Adds a step to each path that runs here. Dead code has none. */
  emit(event: Event, node: Node): Step[] {
    return this.current.map((segment) => {
      const ends = this.#ends.get(segment)!;
      const step = this.flow.add({ ...event }, node);
      link(ends.last, step);
      return (ends.last = step);
    });
  }

  /** Notes that `node` can throw to the nearest `catch`. A `finally` on the way notes it anew. */
  mayThrow(node: Node, { isWork = false } = {}): void {
    for (const [parent, child] of enclosing(node)) {
      if (parent.type !== "TryStatement" || child === parent.finalizer) continue;
      if (child === parent.block && parent.handler) {
        const throwers = this.#throwers.get(parent.handler) ?? [];
        throwers.push(...this.emit({ kind: "throw", caught: true }, node));
        this.#throwers.set(parent.handler, throwers);
        return;
      }
      if (parent.finalizer) return;
    }
    if (isWork || mayReject(node)) this.emit({ kind: "throw", caught: false }, node);
  }

  /** Notes that control goes from here into the next `finally`, if there is one. */
  wayOut(): void {
    for (const segment of this.#current) this.#waysOut.add(segment);
  }

  enterCatch(handler: TSESTree.CatchClause): void {
    this.admit(() => false);
    for (const segment of this.#current) {
      const { first } = this.#ends.get(segment)!;
      for (const thrower of this.#throwers.get(handler) ?? []) link(thrower, first);
    }
  }

  enterFinally(): void {
    this.admit((from) => this.#waysOut.has(from));
  }

  /** Limits the edges into the segments that start here. */
  admit(test: (from: Segment) => boolean): void {
    for (const segment of this.#current) this.#admits.set(segment, test);
  }

  /** Joins the segments, and leads every way out through `last`, which is each event with its node. */
  finish(last: [Event, Node][]): Flow {
    let first = this.flow.add({ kind: "end" }, this.flow.node);
    for (const [event, node] of last) {
      const step = this.flow.add(event, node);
      link(step, first);
      first = step;
    }
    for (const [segment, ends] of this.#ends) {
      for (const next of segment.nextSegments) {
        if (this.#admits.get(next)?.(segment) ?? true) link(ends.last, this.#ends.get(next)!.first);
      }
      if (!ends.last.next.length) link(ends.last, first);
    }
    return this.flow;
  }
}
