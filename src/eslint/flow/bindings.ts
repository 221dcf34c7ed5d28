import type { TSESTree } from "@typescript-eslint/utils";
import type { Frame, Value } from "./frame.js";
import { readMember, writeMember } from "./members.js";
import { isClosure, keyOf, type Closure, type Node } from "./syntax.js";
import { isObject } from "./types.js";
import type { Variables } from "./variables.js";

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
      if (!place) return value && frame.escape(value, true);
      if (!whole) return bindVariable(context, pattern, value);
      const { type } = place;
      const view = !!value?.view && isObject(type) && !frame.types.holdsReference(type);
      const borrows =
        value &&
        frame.matters(value) &&
        (view || (!value.view && frame.types.holdsReference(type)));
      return void frame.assign(
        place,
        borrows ? { ...value, type, view, owes: undefined } : undefined,
        pattern,
      );
    }
    case "ArrayPattern":
      if (value && !value.parts) frame.access(value, "check");
      return pattern.elements.forEach((element, at) => {
        if (!element) return;
        if (value?.parts) bind(context, element, value.parts.get(String(at)));
        else bind(context, element, value, true);
      });
    case "ObjectPattern":
      for (const property of pattern.properties) {
        if (property.type === "RestElement") bind(context, property, undefined);
        else if (whole || !value) bind(context, property.value, value, true);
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
    case "TSNonNullExpression":
      return bind(context, pattern.expression, value, whole);
    default: {
      const target = context.values.get(pattern);
      if (target?.member) writeMember(frame, target, whole ? undefined : value);
      else if (value) frame.escape(value, true);
    }
  }
}

function bindVariable({ frame, variables }: Context, name: Node, value: Value | undefined): void {
  const place = variables.place(name)!;
  const source = value?.place;
  if (place.stable && (value?.effects || (value?.view && source?.stable))) {
    frame.access(value, "check");
    return variables.define(name, value);
  }
  const handle = frame.handleOf(value);
  const direct = value?.node.type === "Identifier" && value.node.parent === name.parent;
  if (source && direct && handle?.role === "owner" && !handle.copy) {
    frame.flow.aliases.push({ node: value.node, place: source, passed: false });
  }
  for (const start of frame.assign(place, value, value?.node ?? name)) {
    if (value?.owes && !place.scope && !frame.isOuter(place)) {
      frame.flow.debts.push({ what: value.owes, node: value.node, start });
    }
  }
}

export function declare(context: Context, node: TSESTree.VariableDeclarator): void {
  const { frame, variables, values } = context;
  const { id, init, parent: declaration } = node;
  const place = id.type === "Identifier" ? variables.place(id) : undefined;
  if (place && declaration.kind.endsWith("using")) {
    const holder = declaration.parent;
    const block = holder.type === "SwitchCase" ? holder.parent : holder;
    frame.bindTo(place, block.type === "ForOfStatement" ? block.body : block);
  } else if (place?.stable && init?.type === "CallExpression" && isClosure(frame.node)) {
    // `const a = s.add(…)`, where `s` is the parameter of this callback of `scope`.
    const scope = values.get(init.callee)?.member?.of.place;
    if (scope?.node === frame.node.params[0] && frame.types.signature(init)?.ours === "add") {
      if (!frame.types.handle(scope.type)) frame.bindTo(place, frame.node.body, true);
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
    if (place && /^with(Mut)?$/.test(name ?? "") && frame.handleOf(of)) {
      frame.bindTo(place, fn.body, true);
    }
    // The caller of a callback, such as `forEach`, keeps what it passes.
    return;
  }
  for (const param of params) {
    const place = param.type === "Identifier" && param.typeAnnotation && variables.place(param);
    if (!place || frame.types.handle(place.type)?.role !== "owner") continue;
    const what = frame.types.destructor(place.type);
    if (!what) continue;
    for (const start of frame.assign(place, undefined, param)) {
      frame.flow.debts.push({ what, node: param, start });
    }
  }
}
