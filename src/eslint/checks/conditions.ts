// The flow does not know values, so it has paths that never run: `if (early) a(); if (!early) b();`
// seems to run both or neither. These questions find such steps by the conditions around them.
import type { TSESLint } from "@typescript-eslint/utils";
import type { Flow, Step } from "../graph/flow.js";
import { contains, enclosing, isLoop, type Node } from "../syntax/estree.js";

/** A test that came out as `holds` on the way to a node. */
interface Condition {
  readonly test: Node;
  readonly holds: boolean;
}

const isJump = (node: Node | undefined): boolean =>
  node?.type === "BlockStatement"
    ? isJump(node.body.at(-1))
    : /^(Return|Throw|Break|Continue)Statement$/.test(node?.type ?? "");

function negated({ test, holds }: Condition): Condition {
  const isNot = test.type === "UnaryExpression" && test.operator === "!";
  return isNot ? negated({ test: test.argument, holds: !holds }) : { test, holds };
}

/** The conditions between `node` and the smallest node that also holds `other`. */
function conditionsOf(node: Node, other: Node): Condition[] {
  const found: Condition[] = [];
  for (const [parent, child] of enclosing(node)) {
    if (parent.type === "BlockStatement" || parent.type === "Program") {
      for (const before of parent.body) {
        if (before === child) break;
        if (before.type === "IfStatement" && isJump(before.consequent) && !contains(before, other))
          found.push({ test: before.test, holds: false });
      }
    }
    if (contains(parent, other)) break;
    if (parent.type === "IfStatement" || parent.type === "ConditionalExpression") {
      if (child !== parent.test)
        found.push({ test: parent.test, holds: child === parent.consequent });
    } else if (parent.type === "LogicalExpression" && child === parent.right) {
      found.push({ test: parent.left, holds: parent.operator === "&&" });
    } else if (parent.type === "SwitchStatement" && child !== parent.discriminant) {
      found.push({ test: child, holds: true });
    } else if (parent.type === "WhileStatement" && child === parent.body) {
      found.push({ test: parent.test, holds: true });
    }
  }
  return found.map(negated);
}

export class Conditions {
  readonly #source: Readonly<TSESLint.SourceCode>;
  readonly #flow: Flow;
  #assignments?: Map<string, Node[]>;

  constructor(source: Readonly<TSESLint.SourceCode>, flow: Flow) {
    this.#source = source;
    this.#flow = flow;
  }

  /** Whether a flag or a repeated condition may keep `later` from running after `first`. */
  excludes(first: Node, later: Node): boolean {
    const mine = conditionsOf(first, later);
    const theirs = conditionsOf(later, first);
    return (
      theirs.some((condition) => this.#isFlaggedAt(condition, first)) ||
      mine.some((a) => theirs.some((b) => this.#disagree(a, b))) ||
      this.#picksOneRound(first, later)
    );
  }

  /** Whether the program decides by a flag or a repeated condition which of `steps` runs. */
  shares(steps: readonly Step[], start: Step): boolean {
    const all = steps.map(({ node }) => ({ node, conditions: conditionsOf(node, start.node) }));
    const opened = steps.length ? conditionsOf(start.node, steps.at(-1)!.node) : [];
    return all.some(({ node, conditions }) =>
      conditions.some(
        (condition) =>
          opened.some((other) => this.#overlap(condition, other)) ||
          all.some(
            (other) =>
              other.node !== node &&
              (this.#isFlaggedAt(condition, other.node) ||
                other.conditions.some(
                  (b) => b.test !== condition.test && this.#disagree(condition, b),
                )),
          ),
      ),
    );
  }

  /** Whether `first` and `second` depend on the same variable. */
  related(first: Node, second: Node): boolean {
    const theirs = conditionsOf(second, first);
    return (
      theirs.some((condition) => this.#isFlaggedAt(condition, first)) ||
      conditionsOf(first, second).some((a) => theirs.some((b) => this.#overlap(a, b)))
    );
  }

  /** The variables and members that decide `test`. A bare `f()` has none. */
  #subjects(test: Node): string[] {
    switch (test.type) {
      case "Identifier":
      case "MemberExpression":
        return [this.#source.getText(test)].filter((text) => text !== "undefined");
      case "ChainExpression":
        return this.#subjects(test.expression);
      case "UnaryExpression":
        return this.#subjects(test.argument);
      case "BinaryExpression":
      case "LogicalExpression":
        return [test.left, test.right].flatMap((side) => this.#subjects(side));
      case "CallExpression":
        return [test.callee, ...test.arguments]
          .slice(test.callee.type === "MemberExpression" ? 0 : 1)
          .flatMap((part) => this.#subjects(part));
      case "SwitchCase":
        return this.#subjects(test.parent.discriminant);
      default:
        return [];
    }
  }

  #overlap(a: Condition, b: Condition): boolean {
    const subjects = this.#subjects(a.test);
    return this.#subjects(b.test).some((subject) => subjects.includes(subject));
  }

  #disagree(a: Condition, b: Condition): boolean {
    const same = this.#source.getText(a.test) === this.#source.getText(b.test);
    return (!same || a.holds !== b.holds) && this.#overlap(a, b);
  }

  /** Whether the block around `node` assigns to what `condition` tests. */
  #isFlaggedAt({ test }: Condition, node: Node): boolean {
    const isBlock = ([parent]: [Node, Node]) =>
      /^(BlockStatement|SwitchCase|Program)$/.test(parent.type);
    const block = [...enclosing(node)].find(isBlock)?.[0] ?? node;
    return this.#subjects(test).some((subject) =>
      this.#assigned(subject).some((assignment) => contains(block, assignment)),
    );
  }

  #assigned(name: string): Node[] {
    if (!this.#assignments) {
      this.#assignments = new Map();
      for (const { kind, place, node } of this.#flow.steps) {
        // A declaration only gives a flag its first value.
        if (kind !== "assign" || place.extent || node.parent?.type === "VariableDeclarator")
          continue;
        if (!this.#assignments.get(place.name)?.push(node))
          this.#assignments.set(place.name, [node]);
      }
    }
    return this.#assignments.get(name) ?? [];
  }

  /** Whether `first` is under a test such as `i === last`, in a loop that `later` is in too. */
  #picksOneRound(first: Node, later: Node): boolean {
    let picks = false;
    for (const [parent, child] of enclosing(first)) {
      if (isLoop(parent) && contains(parent, later)) return picks;
      const test = "alternate" in parent && child !== parent.test && parent.test;
      // What follows in the same branch, or after it, runs in the same round.
      if (later !== first && contains(child, later) && later.range[0] > first.range[0])
        return false;
      picks ||=
        !!test && test.type === "BinaryExpression" && /^(===?|!==?|<|>=)$/.test(test.operator);
    }
    return false;
  }
}
