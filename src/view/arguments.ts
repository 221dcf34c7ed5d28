// Taking views out of data, without changing what the caller holds.
import { expose } from "../core/contents.js";
import { isObject } from "../core/objects/properties.js";
import { kindOf } from "../core/objects/shapes.js";
import { childrenOf, eachChild, walk } from "../core/objects/walk.js";
import { copyGraph } from "./copy.js";
import { lenderOf, stateOf } from "./state.js";

/** Copies just the containers that lead to the keys of `swaps`, with its values in their place. */
export function substitute<T>(root: T, swaps: Map<unknown, unknown>): T {
  const holders = new Map<unknown, object[]>();
  walk(root, (node) => {
    if (swaps.has(node) || stateOf(node)) return false;
    eachChild(node, (child) => holders.get(child)?.push(node) ?? holders.set(child, [node]));
    return true;
  });
  const affected = new Set(swaps.keys());
  for (const node of affected) holders.get(node)?.forEach((holder) => affected.add(holder));
  return copyGraph(root, (node) => swaps.get(node) ?? (affected.has(node) ? undefined : node));
}

/** How many entries are searched after the last view, so that a call with a big table stays cheap. */
const SEARCH_LIMIT = 4096;

/** The arguments for a method that runs on a bare object: without views, also inside literals. */
export function bareArguments(args: unknown[]): unknown[] {
  for (let at = 0; at < args.length; at++) if (isObject(args[at])) return withoutViews(args);
  return args;
}

function withoutViews(args: unknown[]): unknown[] {
  let swaps: Map<unknown, unknown> | undefined;
  let budget = SEARCH_LIMIT;
  let deep = false;
  const literals = new Set<object>([args]);
  for (const literal of literals) {
    for (const child of Array.isArray(literal) ? (literal as unknown[]) : childrenOf(literal)) {
      if (budget-- < 0) break;
      if (!isObject(child)) continue;
      const lender = lenderOf(child);
      if (lender) {
        lender.loan.read();
        if (!lender.loan.readOnlyBy && !ArrayBuffer.isView(lender.bare)) expose(lender.cell);
        (swaps ??= new Map()).set(child, lender.bare);
        deep ||= literal !== args;
        budget = SEARCH_LIMIT;
      } else if (typeof child === "object" && /Array|Object/.test(kindOf(child))) {
        literals.add(child);
      }
    }
    if (budget < 0) break;
  }
  if (!swaps) return args;
  return deep ? substitute(args, swaps) : args.map((arg) => swaps.get(arg) ?? arg);
}
