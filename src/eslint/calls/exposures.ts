// Views that reach code which needs the real object.
import { parameterTypes, type Invocation } from "./invocation.js";
import type { Frame } from "../graph/frame.js";
import type { Value } from "../graph/value.js";
import { nameOf } from "../syntax/estree.js";
import { isBytes } from "../types/kinds.js";
import { isOpen, present, type Type, type Types } from "../types/types.js";

/** They copy or identify an object by its internal slots, which no proxy has. */
const TAKES_NO_VIEW = /^(structuredClone|postMessage|clear(Timeout|Interval|Immediate))$/;
/** Streams declare these with `any`. */
const TAKES_CHUNKS = /^(write|end|send|enqueue)$/;

const partsOf = ({ effects, parts, literal }: Value) => (effects ? undefined : (parts ?? literal));

function viewsIn(value: Value): Value[] {
  return value.view ? [value] : [...(partsOf(value)?.values() ?? [])].flatMap(viewsIn);
}

/** The byte views in `value` that stand where `wanted` has bytes. */
function bytesIn(types: Types, value: Value, wanted: Type): Value[] {
  const options = present(types.checker.getBaseConstraintOfType(wanted) ?? wanted);
  if (value.view) {
    const takes = (type: Type) => isBytes(types, type);
    if (takes(value.type)) return options.some(takes) ? [value] : [];
    // A viewed array gives views.
    const holds = (type: Type) => !!types.element(type) && takes(types.element(type)!);
    return holds(value.type) && options.some(holds) ? [value] : [];
  }
  return [...(partsOf(value) ?? [])].flatMap(([name, part]) =>
    options.flatMap((option) => {
      const member = types.member(option, name);
      return member ? bytesIn(types, part, member.type) : [];
    }),
  );
}

/** Notes the views among the arguments that the callee cannot use. */
export function findExposures(frame: Frame, call: Invocation): void {
  const { types } = frame;
  const { node, args, signature } = call;
  if (
    frame.expectedToThrow ||
    !args.some((arg) => arg && viewsIn(arg).length) ||
    !signature?.foreign
  )
    return;
  const callee = nameOf(node.callee);
  // These copy by index or by iteration.
  if (callee === "from" || callee === "of") return;
  const parameters = parameterTypes(call);

  const views = args.flatMap((arg, at) => {
    const wanted = parameters[at];
    if (!arg || !wanted) return [];
    if (TAKES_NO_VIEW.test(callee)) return viewsIn(arg);
    // pg takes anything as a parameter, and sends bytes that it does not recognise as JSON.
    if (callee === "query")
      return viewsIn(arg).filter(
        ({ type }) => isBytes(types, type) && type.symbol?.name !== "Buffer",
      );
    const isChunk = TAKES_CHUNKS.test(callee) && isOpen(wanted) && isBytes(types, arg.type);
    return isChunk ? viewsIn(arg) : bytesIn(types, arg, wanted);
  });
  for (const { node, place, type } of views) {
    if (types.handle(type)) continue;
    frame.flow.exposures.push({ node, callee, variable: place?.view ? place : undefined });
  }
}
