// The arguments of a method that runs on a bare object. It gets the caller's own arrays and records,
// with the views in them taken out for as long as it has them.
import { expose } from "../core/contents.js";
import { fieldOf, isObject, isView } from "../core/objects/properties.js";
import { kindOf } from "../core/objects/shapes.js";
import { childrenOf } from "../core/objects/walk.js";
import { isThenable } from "../core/promises.js";
import { mayHaveKept, SEARCH_LIMIT } from "./kept.js";
import { isReplaceable } from "./promises.js";
import { swapChildren, swapInPlace, type Swaps } from "./replace.js";
import { lenderFor, type Callable, type Viewed } from "./state.js";

/** As `method.apply`, which is slow for a list that the engine did not see being made. */
export const invoke = (method: Callable, self: unknown, args: unknown[]): unknown =>
  args.length === 1 ? method.call(self, args[0]) : method.apply(self, args);

/** The views among some arguments, and the arrays and records that were looked through for them. */
interface Found {
  readonly swaps: Swaps;
  readonly literals: object[];
}

/**
 * Finds the views that `receiver` unwraps, each of which counts as a read. The search ends when it
 * has met none for long, so that a call with a big table stays cheap.
 */
function findViews(receiver: Viewed, args: unknown[]): Found | undefined {
  let swaps: Swaps | undefined;
  let budget = SEARCH_LIMIT;
  let isNested = false;
  const literals = new Set<object>([args]);
  const holders: object[] = [];
  for (const literal of literals) {
    if (literal !== args) holders.push(literal);
    for (const child of Array.isArray(literal) ? (literal as unknown[]) : childrenOf(literal)) {
      if (budget-- < 0) break;
      if (!isObject(child)) continue;
      const lender = lenderFor(receiver, child);
      if (lender) {
        lender.loan.read();
        if (!lender.loan.readOnlyBy && !ArrayBuffer.isView(lender.bare)) expose(lender.cell);
        (swaps ??= new Map()).set(child, lender.bare);
        if (literal !== args) isNested = true;
        budget = SEARCH_LIMIT;
      } else if (isLiteral(child)) {
        literals.add(child);
      }
    }
    if (budget < 0) break;
  }
  return swaps && { swaps, literals: isNested ? holders : [] };
}

const isLiteral = (node: object) =>
  typeof node === "object" && /Array|Object/.test(kindOf(node)) && !isView(node);

/** `value`, as it is to be stored in a field of what `receiver` shows: free of views for good. */
export function bareValue(receiver: Viewed, value: unknown): unknown {
  const found = isObject(value) && findViews(receiver, [value]);
  if (!found) return value;
  swapInPlace(found.literals, found.swaps, Array.isArray);
  return found.swaps.get(value) ?? value;
}

/** Calls `method` on the object behind `receiver`. */
export function callBare(receiver: Viewed, method: Callable, args: unknown[]): unknown {
  for (let at = 0; at < args.length; at++)
    if (isObject(args[at])) return prepareCall(receiver, method, args)();
  return invoke(method, receiver.bare, args);
}

/** Checks the views among `args` now, and gives the function that makes the call. */
export function prepareCall(receiver: Viewed, method: Callable, args: unknown[]): () => unknown {
  const { bare } = receiver;
  const found = findViews(receiver, args);
  if (!found) return () => invoke(method, bare, args);
  const { swaps, literals } = found;
  const call = () =>
    method.apply(
      bare,
      args.map((arg) => swaps.get(arg) ?? arg),
    );
  if (!literals.length) return call;
  return () => {
    const objects = [bare, ...swaps.values()];
    const lent = swapInPlace(literals, swaps);
    return onceOver(call, (result) => {
      // An array or a record that it returns is the caller's. A statement or a stream is not.
      if (isObject(result) && !isLiteral(result)) objects.push(result);
      if (mayHaveKept(objects, lent)) return;
      const views = new Map([...swaps].map(([view, object]) => [object, view]));
      for (const literal of lent) swapChildren(literal, views);
    });
  };
}

/**
 * Runs `call`, and `done` with its result once it is over. That cannot be told of a call which gives
 * an iterator, or a promise that may not be followed.
 */
function onceOver(call: () => unknown, done: (result?: unknown) => void): unknown {
  let result: unknown;
  try {
    result = call();
  } catch (error) {
    done();
    throw error;
  }
  if (isReplaceable(result)) {
    return result.then(
      (value) => {
        done(value);
        return value;
      },
      (error: unknown) => {
        done();
        throw error;
      },
    );
  }
  const goesOn =
    isObject(result) &&
    !isView(result) &&
    (isThenable(result) || typeof fieldOf(result, "next") === "function");
  if (!goesOn) done(result);
  return result;
}
