import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { Place } from "./place.js";
import type { Value } from "./value.js";
import { closeAt, isCommand, isUnref, promisesClose, readsToEnd } from "../syntax/closes.js";
import { contains, homeOfThis, isCallee, isTested, type Node } from "../syntax/estree.js";
import { isSeldomDisposed } from "../types/kinds.js";
import type { Types } from "../types/types.js";

type Variable = TSESLint.Scope.Variable;

/** The places of one file's variables. */
export class Variables {
  readonly #source: Readonly<TSESLint.SourceCode>;
  readonly #types: Types;
  readonly #named = new Map<Node, Variable>();
  readonly #places = new Map<Variable | Node, Place>();
  /** Constants that stand for a view of another place, or for a closure. */
  readonly #constants = new Map<Variable, Value>();
  /** The elements of the literals that constants were given. */
  readonly literals = new Map<Place, ReadonlyMap<string, Value>>();

  constructor(source: Readonly<TSESLint.SourceCode>, types: Types) {
    this.#source = source;
    this.#types = types;
    for (const { variables } of source.scopeManager!.scopes) {
      for (const variable of variables) {
        for (const name of variable.identifiers) this.#named.set(name, variable);
        for (const { identifier } of variable.references) this.#named.set(identifier, variable);
      }
    }
  }

  /** The value of an identifier that reads a variable. */
  read(node: TSESTree.Identifier): Value | undefined {
    const variable = this.#named.get(node);
    if (!variable || variable.identifiers.includes(node)) return undefined;
    const constant = this.#constants.get(variable);
    if (constant) return { ...constant, node };
    if (variable.defs[0]?.type === "ImportBinding" && isCallee(node)) return undefined;
    const place = this.place(node);
    const literal = place && this.literals.get(place);
    return place && { node, type: place.type, place, view: place.view, literal };
  }

  /** The identifiers that read the variable `name`. */
  readsOf(name: Node): Node[] {
    const references = this.#named.get(name)?.references ?? [];
    return references.flatMap((reference) => (reference.isRead() ? reference.identifier : []));
  }

  place(name: Node): Place | undefined {
    const variable = this.#named.get(name);
    if (!variable) return undefined;
    if (this.#places.has(variable)) return this.#places.get(variable);
    const definition = variable.defs.at(0);
    if (!/^(Variable|Parameter|ImportBinding)$/.test(definition?.type ?? "")) return undefined;

    const { references, scope } = variable;
    const declared = definition!.name;
    const place = new Place(
      variable.name,
      this.#types.at(declared),
      declared,
      scope.variableScope.block,
    );
    place.stable = references.every((reference) => !reference.isWrite() || reference.init);
    place.tested = references.some(({ identifier }) => isTested(identifier));
    const types = this.#types;
    if (definition!.type !== "ImportBinding" && types.disposal(place.type))
      place.disposable = !types.handle(place.type) && !isSeldomDisposed(types, place.type);
    if (definition!.type === "Variable") this.#noteClosers(place, this.readsOf(declared));
    const exported = definition!.parent?.parent?.type === "ExportNamedDeclaration";
    place.handedOff = exported;
    place.visibleFrom = (fn) =>
      fn !== place.home &&
      (exported || references.some((use) => use.isRead() && !contains(fn, use.identifier)));
    this.#places.set(variable, place);
    return place;
  }

  /** Marks `place` as a resource if the table has its type, or its function closes it for certain. */
  #noteClosers(place: Place, reads: Node[]): void {
    const types = this.#types;
    const entry = types.resources.find(place.type);
    if (!types.resources.isEnabled || entry?.exempt || types.handle(place.type)) return;
    // What can be locked again is the lock itself, and no guard of it.
    const isEnd = (closer: string) => closer !== "unlock" || !types.has(place.type, "lock");
    const closes = reads
      .flatMap((use) => closeAt(use) ?? [])
      .filter(({ call, closer }) => isCommand(call) && isEnd(closer));
    const isPromised = closes.some(({ call, closer }) => promisesClose(call, closer, place.node));
    if (!entry?.closedBy && !isPromised) return;
    place.isInferred = !entry?.closedBy && !place.disposable;
    place.closers = [
      ...new Set([...(entry?.closedBy ?? []), ...closes.map(({ closer }) => closer)]),
    ];
    place.disposable = true;
    // What a file opens at its top level lasts as long as the process.
    place.needsNoClose =
      (place.home.type === "Program" && !isPromised && !types.disposal(place.type)) ||
      reads.some((use) => readsToEnd(use, this.#source)) ||
      (reads.some(isUnref) && types.has(place.type, "refresh"));
  }

  /** `this`, whose fields outlive every function that sets them. */
  self(node: TSESTree.ThisExpression): Value {
    const home = homeOfThis(node);
    let place = this.#places.get(home);
    if (!place) {
      this.#places.set(home, (place = new Place("this", this.#types.at(node), node, home)));
      place.stable = true;
      place.visibleFrom = () => true;
    }
    return { node, type: place.type, place };
  }

  /** Makes each later read of the variable `name` give `value`. */
  define(name: Node, value: Value): void {
    this.#constants.set(this.#named.get(name)!, value);
  }
}
