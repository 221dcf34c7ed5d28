import type { TSESTree } from "@typescript-eslint/utils";
import { destructorOf } from "../calls/handles.js";
import { isNestedOwner, readMember, writeMember } from "../calls/members.js";
import type { Frame } from "../graph/frame.js";
import type { Value } from "../graph/value.js";
import type { Variables } from "../graph/variables.js";
import { isClosure, keyOf, nameOf, type Closure, type Node } from "../syntax/estree.js";
import { GUARDING, LOOKING_UP } from "../syntax/names.js";
import { closersOf, isPromise } from "../types/kinds.js";
import { Signature } from "../types/signature.js";
import { isObject, type Type } from "../types/types.js";

/** What binding a pattern needs. */
export interface Context {
  readonly frame: Frame;
  readonly variables: Variables;
  /** What is known of each expression that has been read. */
  readonly values: ReadonlyMap<Node, Value>;
}

/**
 * Gives `value` to the variables and members in `pattern`. If it is only what they are taken out
 * of, it is `whole`, and those whose types can hold a reference get its loans.
 */
export function bind(
  context: Context,
  pattern: Node,
  value: Value | undefined,
  whole = false,
): void {
  const { frame, variables } = context;
  switch (pattern.type) {
    case "Identifier": {
      const place = variables.place(pattern);
      if (!place) return value && frame.useAndEscape(value);
      if (!whole || (place.isInferred && value))
        return bindVariable(
          context,
          pattern,
          whole ? { node: value!.node, type: place.type } : value,
        );
      const { type } = place;
      const view = !!value?.view && isObject(type) && !frame.types.holdsReference(type);
      const borrows =
        value && frame.isTracked(value) && (view || (!value.view && holdsBorrow(frame, type)));
      return void frame.assign(
        place,
        borrows ? { ...value, type, view, owes: undefined } : undefined,
        pattern,
      );
    }
    case "ArrayPattern":
      if (value && !value.parts) frame.useAndEscape(value);
      return pattern.elements.forEach((element, at) => {
        if (!element) return;
        const part = value?.parts?.get(String(at));
        if (part || (value?.parts && !value.place)) bind(context, element, part);
        else bind(context, element, value, true);
      });
    case "ObjectPattern":
      for (const property of pattern.properties) {
        if (property.type === "RestElement") bind(context, property, undefined);
        else if (whole || !value || isInferred(context, property.value))
          bind(context, property.value, value, true);
        else
          bind(
            context,
            property.value,
            readMember(frame, value, keyOf(property.key, property.computed), property),
          );
      }
      return;
    case "AssignmentPattern":
      return bind(context, pattern.left, value, whole);
    case "RestElement":
      return bind(context, pattern.argument, whole ? value : undefined, whole);
    case "TSAsExpression":
    case "TSTypeAssertion":
    case "TSSatisfiesExpression":
    case "TSNonNullExpression":
      return bind(context, pattern.expression, value, whole);
    default: {
      const target = context.values.get(pattern);
      if (target?.member) writeMember(frame, target, whole ? undefined : value);
      else if (value) frame.useAndEscape(value);
    }
  }
}

/** A reference, or a vector of them, as `partition` gives. */
const holdsBorrow = ({ types }: Frame, type: Type) =>
  types.holdsReference(type) ||
  (types.has(type, "intoIter") &&
    types.typeArguments(type).some((item) => types.holdsReference(item)));

const isInferred = ({ variables }: Context, name: Node) => !!variables.place(name)?.isInferred;

function bindVariable({ frame, variables }: Context, name: Node, value: Value | undefined): void {
  const place = variables.place(name)!;
  const source = value?.place;
  if (value && place.scope && isNestedOwner(frame, value))
    frame.fault("move out", value.node, value);
  if (place.stable && (value?.effects || (value?.view && source?.stable))) {
    frame.access(value, "check");
    return variables.define(name, value);
  }
  if (place.stable && value?.parts) variables.literals.set(place, value.parts);
  const handle = frame.handleOf(value);
  const direct = value?.node.type === "Identifier" && value.node.parent === name.parent;
  if (source && direct && !place.scope && !frame.expectedToThrow) {
    if (handle?.role === "owner" && !handle.copy && !handle.lock)
      frame.flow.aliases.push({ node: value.node, place: source, passed: false });
  }
  // A promise is owed nothing until it is awaited, and one that nobody reads is never awaited.
  const isPending = !!value && isPromise(frame.types, value.type);
  if (isPending && !variables.readsOf(name).length) frame.abandon(value.node, [value]);
  const starts = frame.assign(place, value, value?.node ?? name);
  // Its annotation may hide that it is disposable.
  if (value?.owes && !isPending && !frame.types.handle(place.type)) {
    place.disposable = true;
    if (value.owes === "close") place.closers ??= closersOf(frame.types, value.type);
  }
  const isPart = name.parent?.type === "ArrayPattern" || name.parent?.type === "Property";
  if (!value || isPending || place.scope || frame.isOuter(place)) return;
  // `{ [Symbol.dispose]() { … } }` under a name that nothing reads is a clean-up that never runs.
  const isCleanUp = value.node.type === "ObjectExpression" && !variables.readsOf(name).length;
  const owes =
    value.owes ??
    (isCleanUp ? frame.types.disposal(place.type) : undefined) ??
    (place.isInferred && isObtained(frame, value.node) ? "close" : undefined);
  for (const start of starts)
    frame.owe({ ...value, owes, node: isPart ? name : value.node }, start);
}

/** Whether `node` gets an object for this function, and does not look up one that is kept elsewhere. */
function isObtained({ types, origins }: Frame, node: Node): boolean {
  const call = node.type === "AwaitExpression" ? node.argument : node;
  if (call.type !== "CallExpression" && call.type !== "NewExpression") return false;
  return (
    origins.of(types.syntax(call)).fresh ||
    (call !== node &&
      !LOOKING_UP.test(nameOf(call.callee)) &&
      !/^get[A-Z]/.test(nameOf(call.callee)))
  );
}

/** `using` takes over what it is given, which then ends with the block under every name. */
function adopt(frame: Frame, value: Value, block: Node, awaits: boolean): void {
  if (!awaits && destructorOf(frame, value) === "async")
    frame.fault("sync drop", value.node, value);
  const handle = frame.handleOf(value);
  const ends = handle ? handle.role === "owner" && !handle.copy : value.place?.disposable;
  if (ends && value.node.type === "Identifier")
    frame.adopted.set(block, [...(frame.adopted.get(block) ?? []), value]);
}

export function declare(context: Context, node: TSESTree.VariableDeclarator): void {
  const { frame, variables, values } = context;
  const { id, init, parent: declaration } = node;
  const place = id.type === "Identifier" ? variables.place(id) : undefined;
  if (place && declaration.kind.endsWith("using")) {
    const holder = declaration.parent;
    const block = holder.type === "SwitchCase" ? holder.parent : holder;
    frame.bindTo(place, block.type === "ForOfStatement" ? block.body : block);
    const value = init && values.get(init);
    if (value) adopt(frame, value, block, declaration.kind !== "using");
  } else if (place?.stable && init?.type === "CallExpression" && isClosure(frame.node)) {
    // `const a = s.add(…)`, where `s` is the parameter of this callback of `scope`.
    const scope = values.get(init.callee)?.member?.of.place;
    if (scope && scope.node === frame.node.params[0] && !frame.types.handle(scope.type)) {
      const name = Signature.of(frame.types, frame.types.syntax(init))?.ours;
      if (name === "add") frame.bindTo(place, frame.node.body, true);
    }
  }
  bind(context, id, init ? values.get(init) : undefined);
}

/** Notes what a function's parameters oblige it to. */
export function receive({ frame, variables, values }: Context, fn: Closure): void {
  const { parent, params } = fn;
  if (parent.type === "CallExpression" || parent.type === "NewExpression") {
    const { of, name } = values.get(parent.callee)?.member ?? {};
    const place = params[0] && variables.place(params[0]);
    if (place && GUARDING.exec(name ?? "")?.groups?.lends && frame.handleOf(of)) {
      place.contract = of?.place?.contract;
      frame.bindTo(place, fn.body, true);
    }
    // The caller of a callback, such as `forEach`, keeps what it passes.
    return;
  }
  for (const param of params) {
    const place = param.type === "Identifier" && param.typeAnnotation && variables.place(param);
    const handle = place && frame.types.handle(place.type);
    if (!handle || handle.role !== "owner" || handle.lock) continue;
    const what = frame.types.destructor(place.type);
    if (!what) continue;
    for (const start of frame.assign(place, undefined, param))
      frame.owe({ node: param, type: place.type, owes: what }, start);
  }
}
