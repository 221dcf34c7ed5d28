import ts from "typescript";
import { DISPOSING } from "../syntax/names.js";
import type { Destructor } from "./types.js";

/** What the options of `own` or `resource` say, and the owner's type does not. */
export interface Contract {
  /** It is a `resource`, whose fields are bare and whose pending calls borrow it. */
  readonly shallow: boolean;
  readonly destructor: Destructor | undefined;
  /** The value's methods that are the owner's drop. */
  readonly ends: readonly string[];
  readonly lends: readonly string[];
  readonly mutators: readonly string[];
  readonly detached: readonly string[];
  readonly afterDrop: readonly string[];
}

/** Whether it is that of a resource whose destructor anyone with its view can call. */
export const canEndThroughView = (contract: Contract | undefined): contract is Contract =>
  !!contract?.shallow && contract.ends.length > 0;

function namesIn(node: ts.Node | undefined): string[] | undefined {
  if (!node) return [];
  if (ts.isAsExpression(node)) return namesIn(node.expression);
  const items = ts.isArrayLiteralExpression(node) ? [...node.elements] : [node];
  return items.every(ts.isStringLiteralLike) ? items.map(({ text }) => text) : undefined;
}

/** The contract that `options` give, if they are written out. */
export function readContract(shallow: boolean, options?: ts.Node): Contract | undefined {
  if (options && !ts.isObjectLiteralExpression(options)) return undefined;
  const given = new Map<string, ts.Node>();
  for (const property of options?.properties ?? []) {
    if (!property.name) return undefined;
    const value = ts.isPropertyAssignment(property) ? property.initializer : property;
    given.set(property.name.getText(), value);
  }
  const list = (option: string) => namesIn(given.get(option));
  const detached = list("detached");
  const afterDrop = list("afterDrop");
  if (!detached || !afterDrop) return undefined;
  const destructor = given.has("drop") ? "sync" : given.has("dropAsync") ? "async" : undefined;
  const named = ["drop", "dropAsync", "consumes"].flatMap((option) => list(option) ?? []);
  return {
    shallow,
    destructor,
    ends: destructor && !(shallow && named.length) ? named : [...named, ...DISPOSING],
    lends: list("lends") ?? [],
    mutators: list("mutators") ?? [],
    detached,
    afterDrop,
  };
}
