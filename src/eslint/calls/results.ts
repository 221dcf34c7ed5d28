// What the caller owes for the result of a call.
import type { Debt } from "../graph/flow.js";
import type { Frame } from "../graph/frame.js";
import type { Value } from "../graph/value.js";
import type { Node } from "../syntax/estree.js";
import { closersOf, isPromise, isSeldomDisposed } from "../types/kinds.js";
import type { Origin } from "../types/origin.js";
import { isObject, present, type Type, type Types } from "../types/types.js";

/** Whether a value of `type` could be owed, or a part that a pattern takes out of it. */
function mayOwe(types: Types, type: Type, node: Node): boolean {
  const handle = types.handle(type);
  if (handle) return handle.role === "owner" || handle.guard;
  if (types.disposal(type) || closersOf(types, type)) return true;
  const holder = node.parent?.type === "AwaitExpression" ? node.parent.parent : node.parent;
  return holder?.type === "VariableDeclarator" && holder.id.type !== "Identifier" && isObject(type);
}

function debtOf(types: Types, type: Type, origin: Origin): Debt["what"] | undefined {
  if (!origin.fresh) return undefined;
  const handle = types.handle(type);
  if (!handle && !types.disposal(type)) return closersOf(types, type) && "close";
  if (!handle) return isSeldomDisposed(types, type) ? undefined : types.disposal(type);
  if (handle.role !== "owner") return handle.guard ? "guard" : undefined;
  return origin.contract?.destructor ?? types.destructor(type);
}

function describe(types: Types, node: Node, type: Type, origin: Origin): Value {
  const value = { node, type, contract: origin.contract, owes: debtOf(types, type, origin) };
  if (!origin.parts || types.disposal(type) || present(type).length !== 1) return value;
  const parts = new Map<string, Value>();
  for (const [name, from] of origin.parts) {
    const member = types.member(type, name);
    const part = member && describe(types, node, member.type, from);
    if (part?.owes || part?.parts?.size) parts.set(name, part);
  }
  return parts.size ? { ...value, parts } : value;
}

/** `result`, with what is known of where it came from. That of a promise is of what it gives. */
export function withOrigin({ types, origins }: Frame, result: Value): Value {
  const { node } = result;
  const type = isPromise(types, result.type) ? types.awaited(result.type) : result.type;
  if (!mayOwe(types, type, node)) return result;
  const { owes, contract, parts } = describe(types, node, type, origins.of(types.syntax(node)));
  return { ...result, owes, contract, parts };
}
