// The methods of this library's iterators.
import type { Invocation } from "./invocation.js";
import type { Frame } from "../graph/frame.js";
import type { Value } from "../graph/value.js";
import type { Signature } from "../types/signature.js";

/** An adapter holds the borrows of its source, as do the references that a consumer gives. */
export function callOnIterator(
  frame: Frame,
  call: Invocation,
  source: Value,
  { result }: Signature,
): Value {
  const { types } = frame;
  const { node, args } = call;
  frame.access(source, "check", node);
  const sources = [source];
  for (const arg of args) {
    if (!arg) continue;
    if (arg.effects) frame.replay(arg);
    else if (frame.isTracked(arg)) frame.access(arg, frame.handleOf(arg) ? "borrow" : "check");
    if (!arg.effects) sources.push(arg);
  }
  // The callbacks run between the steps of the source.
  frame.access(source, "check", node);
  // It gives one result, or as `partition` does a pair, and an owner holds what its items do.
  const results = types.checker.isTupleType(result) ? types.typeArguments(result) : [result];
  const held = results.flatMap((type) =>
    types.handle(type)?.role === "owner" ? types.typeArguments(type) : type,
  );
  if (types.has(result, "next") || held.some((type) => types.holdsReference(type)))
    return frame.derive(node, result, sources, "shared");
  return { node, type: result };
}
