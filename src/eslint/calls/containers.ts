// Arrays, maps and sets that are not owned, and hold handles.
import type { Invocation } from "./invocation.js";
import { consumes } from "../graph/flow.js";
import type { Frame } from "../graph/frame.js";
import type { Place } from "../graph/place.js";
import type { Value } from "../graph/value.js";
import { contains, enclosing, type Node } from "../syntax/estree.js";
import { REMOVING, STORING } from "../syntax/names.js";

/** The name of the place that stands for every element. */
const EVERY = "[…]";

/** Says which container's elements `element` is among, if a loop has ended them all. */
export function markAmong(element: Place, container: Place | undefined): void {
  element.among = container?.known(EVERY);
}

/** The element of `container` at `key`, if that is a variable or is written out. */
export function elementAt(
  frame: Frame,
  { place }: Value,
  key: Node | undefined,
  variable: Value | undefined,
  result: Value,
): Value | undefined {
  if (!place || place.extent || !frame.types.handle(result.type)) return undefined;
  const named = key?.type === "Identifier" ? variable?.place : undefined;
  if (!named && key?.type !== "Literal") return undefined;
  const element = place.field(
    `[${key?.type === "Literal" ? key.raw : named!.name}]`,
    result.type,
    false,
  );
  // Another variable of the same name is another key.
  if (named && (element.key ??= named) !== named) return undefined;
  markAmong(element, place);
  return { ...result, place: element };
}

/** What `push`, `set`, `pop`, `delete` and their like do. Gives the result, where that is known. */
export function callOnContainer(frame: Frame, call: Invocation, container: Value, name: string) {
  const { node, args, signature } = call;
  const element = frame.types.element(container.type);
  if (!element || !signature) return undefined;
  const result: Value = { node, type: signature.result };

  if (name === "get" || name === "at")
    return elementAt(frame, container, node.arguments.at(0), args.at(0), result);
  if (STORING.has(name)) for (const arg of args) if (arg) frame.store(container, arg, node);
  if (!REMOVING.has(name)) return undefined;
  if (container.place) container.place.emptied = true;
  const owes = frame.types.handle(element)?.role === "owner" && frame.types.destructor(element);
  if (!owes) return undefined;
  if (name === "delete" || name === "clear" || node.parent.type === "ExpressionStatement") {
    frame.fault("removal", node, container);
  } else if (name === "pop" || name === "shift") {
    frame.forgetFields(container);
    return { ...result, owes };
  }
}

/** After a loop that ends its item in every round, every element of `container` has ended. */
export function endEvery(frame: Frame, body: Node, item: Place, container: Place): void {
  const always = (node: Node) => {
    for (const [parent, child] of enclosing(node)) {
      if (child === body) return true;
      if (/^(If|Switch|Try)Statement|^(Conditional|Logical)Expression/.test(parent.type)) break;
    }
    return false;
  };
  const jumps =
    body.type === "BlockStatement" && body.body.some(({ type }) => type === "IfStatement");
  const end = frame.flow
    .mentions(item)
    .find((step) => consumes(step) && step.place === item && contains(body, step.node));
  if (!end || !consumes(end) || jumps || !always(end.node)) return;
  const place = container.field(EVERY, item.type, false);
  frame.paths.emit(
    { kind: "access", place, action: end.action === "move" ? "move" : "dispose" },
    end.node,
  );
}
