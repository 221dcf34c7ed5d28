import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import type { Rule } from "eslint";
import { endEvery, markAmong } from "../calls/containers.js";
import type { Event, Flow } from "../graph/flow.js";
import { Frame } from "../graph/frame.js";
import type { Value } from "../graph/value.js";
import { Variables } from "../graph/variables.js";
import { bind, declare, receive, type Context } from "./bindings.js";
import { summarize } from "./closures.js";
import { deliver, evaluate } from "./expressions.js";
import { noteLateReturn } from "./returns.js";
import { isMeantToThrow } from "../syntax/assertions.js";
import { finalizedBlock, isClosure, leftBy, type Closure, type Node } from "../syntax/estree.js";
import { isRealPromise } from "../types/kinds.js";
import type { Origins } from "../types/origin.js";
import { isObject, type Types } from "../types/types.js";

/** What the left side of a `for…of` binds. */
const patternOf = (left: Node): Node =>
  left.type === "VariableDeclaration" ? left.declarations[0].id : left;

/** Follows ESLint's walk of one file, and reduces each function to a {@link Flow}. */
export class Reader implements Context {
  readonly values = new Map<Node, Value>();
  readonly variables: Variables;
  readonly #types: Types;
  readonly #origins: Origins;
  readonly #frames: Frame[] = [];
  /** For each `switch` with no `default`, the paths on which no case matched. */
  readonly #unmatched = new Map<Node, Rule.CodePathSegment[]>();
  /** What each `for…of` goes through. */
  readonly #iterated = new Map<Node, Value>();

  constructor(source: Readonly<TSESLint.SourceCode>, types: Types, origins: Origins) {
    this.#types = types;
    this.#origins = origins;
    this.variables = new Variables(source, types);
  }

  get frame(): Frame {
    return this.#frames.at(-1)!;
  }

  /** The listeners for ESLint, which call `done` at the end of the file. */
  listen(done: (flows: readonly Flow[]) => void): Rule.RuleListener {
    const flows: Flow[] = [];
    return {
      onCodePathStart: (_, node) => {
        const frame = new Frame(node as Node, this.#types, this.#origins, this.variables);
        frame.expectedToThrow = this.#frames.at(-1)?.expectedToThrow;
        this.#frames.push(frame);
      },
      onCodePathSegmentStart: (segment, node) => this.frame.paths.open(segment, node as Node),
      onCodePathSegmentEnd: (segment) => this.frame.paths.close(segment),
      onCodePathEnd: (path) => {
        flows.push(this.#finish(path.origin === "function"));
        // Only now is it known which variables the closures change.
        if (!path.upper) done(flows);
      },
      "*": (node: Rule.Node) => this.#enter(node as Node),
      "*:exit": (node: Rule.Node) => this.#leave(node as Node),
    };
  }

  #enter(node: Node): void {
    const { parent } = node;
    const { paths } = this.frame;
    if (!this.frame.expectedToThrow && isMeantToThrow(node, (name) => this.variables.readsOf(name)))
      this.frame.expectedToThrow = node;
    if (isClosure(node)) receive(this, node);
    else if (node.type === "CatchClause") paths.enterCatch(node);
    else if (parent?.type === "TryStatement" && parent.finalizer === node) paths.enterFinally();
    else if (parent?.type === "ForOfStatement" && parent.body === node) this.#takeItem(parent);
  }

  #leave(node: Node): void {
    // A closure is a value of the function around it, and becomes one in `#finish`.
    if (isClosure(node) || !node.parent) return;
    const value = node.type === "ThisExpression" ? this.variables.self(node) : evaluate(this, node);
    if (value) this.#give(node, value);
    this.#control(node);
    if (this.frame.expectedToThrow === node) this.frame.expectedToThrow = undefined;
  }

  #give(node: Node, value: Value): void {
    const parent = node.parent!;
    this.values.set(node, value);
    const joined = deliver(this, node, value);
    if (joined) this.values.set(parent, joined);
    if (parent.type === "ForOfStatement" && parent.right === node) this.#startLoop(parent, value);
    if (parent.type === "ArrowFunctionExpression") this.frame.giveToCaller(value);
  }

  /** The statements that bind names, end scopes or send control elsewhere. */
  #control(node: Node): void {
    const { frame } = this;
    const { paths } = frame;
    const parent = node.parent!;
    switch (node.type) {
      case "VariableDeclarator":
        declare(this, node);
        break;
      case "ReturnStatement":
      case "BreakStatement":
      case "ContinueStatement": {
        const value = "argument" in node && node.argument && this.values.get(node.argument);
        if (value) frame.giveToCaller(value);
        if (value && isRealPromise(value.type)) noteLateReturn(this, value.node);
        if (node.type === "ReturnStatement") paths.emit({ kind: "leave" }, node);
        const left = leftBy(node);
        const finalized = finalizedBlock(node, left);
        if (frame.scopes.size) paths.emit({ kind: "exit", block: finalized ?? left }, node);
        // ESLint's paths for `break` and `continue` skip the `finally`.
        if (finalized && node.type !== "ReturnStatement") paths.emit({ kind: "stop" }, node);
        paths.wayOut();
        break;
      }
      case "ForOfStatement":
        this.#endLoop(node);
        break;
      case "ThrowStatement":
        paths.emit({ kind: "leave" }, node);
        paths.mayThrow(node);
        paths.wayOut();
        break;
      case "SwitchStatement": {
        const unmatched = this.#unmatched.get(node);
        const tests = node.cases.map(({ test }) => test!);
        if (unmatched && frame.flow.debts.length + frame.flow.loans.length) {
          if (this.#types.isExhaustive(node.discriminant, tests))
            paths.admit((from) => !unmatched.includes(from));
        }
      }
    }
    if (frame.scopes.has(node)) paths.emit({ kind: "exit", block: node }, node);
    for (const value of frame.adopted.get(node) ?? []) frame.access(value, "dispose");
    if (parent.type === "TryStatement") {
      if (node === parent.finalizer) paths.mayThrow(parent);
      paths.wayOut();
    } else if (parent.type === "SwitchCase" && parent.test === node) {
      const { cases } = parent.parent;
      if (parent === cases.at(-1) && parent.consequent.length && cases.every(({ test }) => test)) {
        this.#unmatched.set(parent.parent, paths.current);
      }
    }
  }

  /** A loop holds its iterator, which borrows what it iterates over. */
  #startLoop(loop: TSESTree.ForOfStatement, items: Value): void {
    const { frame } = this;
    this.#iterated.set(loop.left, items);
    if (items.parts || items.place?.disposable) frame.escape(items);
    if (!frame.isTracked(items)) return;
    const handle = frame.handleOf(items);
    frame.access(items, handle ? "borrow" : "check");
    const iterator = frame.derive(
      loop.right,
      this.#types.none,
      [items],
      handle ? "shared" : "view",
    );
    iterator.place!.extent = loop;
    // The objects in a vector or a view come as views.
    const view =
      !!handle || (items.view && isObject(items.type) && this.#types.isContainer(items.type));
    this.values.set(loop.right, { ...iterator, view });
  }

  #takeItem({ left, right }: TSESTree.ForOfStatement): void {
    const iterator = this.values.get(right);
    if (iterator) this.frame.access(iterator, "check");
    bind(this, patternOf(left), iterator, true);
    const item = this.#itemOf(left);
    if (item) markAmong(item, this.#iterated.get(left)?.place);
  }

  #itemOf(left: Node) {
    const name = patternOf(left);
    return name.type === "Identifier" ? this.variables.place(name) : undefined;
  }

  #endLoop({ left, body }: TSESTree.ForOfStatement): void {
    const item = this.#itemOf(left);
    const { place, type } = this.#iterated.get(left) ?? {};
    if (item && place && !place.extent && this.#types.element(type!))
      endEvery(this.frame, body, item, place);
  }

  #finish(isFunction: boolean): Flow {
    const frame = this.#frames.pop()!;
    // What is left where other code can see it counts as used once the function has ended.
    const kept = [...frame.exported].map(([place, node]): [Event, Node] => [
      { kind: "access", place, action: "check" },
      node,
    ]);
    const flow = frame.paths.finish(kept);
    if (!isFunction) return flow;

    const fn = frame.node as Closure;
    const closure = summarize(frame, fn);
    if (fn.type === "FunctionDeclaration") {
      if (fn.id) this.variables.define(fn.id, closure);
    } else {
      for (const captured of closure.parts!.values()) this.frame.access(captured, "check");
      this.#give(fn, closure);
    }
    return flow;
  }
}
