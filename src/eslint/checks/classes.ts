// A class that holds owners has to end each of them exactly once, across its methods.
import type { TSESTree } from "@typescript-eslint/utils";
import { consumes, settles, type Flow, type Step } from "../graph/flow.js";
import { callWith, enclosing, isClosure, keyOf, type Node } from "../syntax/estree.js";
import { DISPOSING } from "../syntax/names.js";
import { isSeldomDisposed } from "../types/kinds.js";
import type { Origins } from "../types/origin.js";
import { isNullable, type Types } from "../types/types.js";

export interface FieldFault {
  readonly kind: "forgotten" | "overwritten" | "dropped twice";
  readonly node: Node;
  readonly name: string;
  /** The field is a disposable that is no handle. */
  readonly disposable: boolean;
  /** The method that drops it first. */
  readonly method?: string;
}

/** A member with code, and the flows of that code and of its closures. */
interface Method {
  readonly node: TSESTree.MethodDefinition | TSESTree.PropertyDefinition;
  readonly name: string;
  readonly flows: Flow[];
}

/** A field whose value is the class's to end. */
interface Field {
  readonly name: string;
  /** An owner, a container of them, or a disposable that is no handle. */
  readonly holds: "owner" | "owners" | "disposable";
  /** It has a value whenever a method runs. */
  readonly always: boolean;
}

function methodsByClass(flows: readonly Flow[]): Map<TSESTree.ClassBody, Method[]> {
  const methods = new Map<Node, Method>();
  const classes = new Map<TSESTree.ClassBody, Method[]>();
  for (const flow of flows) {
    let node: Node | undefined = flow.node;
    while (node && node.parent?.type !== "ClassBody") node = node.parent;
    if (node?.type !== "MethodDefinition" && node?.type !== "PropertyDefinition") continue;
    if (node.static) continue;
    if (!methods.has(node)) {
      const method = { node, name: keyOf(node.key, node.computed) ?? "", flows: [] };
      methods.set(node, method);
      if (!classes.get(node.parent)?.push(method)) classes.set(node.parent, [method]);
    }
    methods.get(node)!.flows.push(flow);
  }
  return classes;
}

function fieldsOf(body: TSESTree.ClassBody, types: Types, origins: Origins): Field[] {
  return body.body.flatMap((member): Field[] => {
    if (member.type === "MethodDefinition") {
      // A parameter of an owner's type is moved in.
      return member.value.params.flatMap((param) => {
        const id = param.type === "TSParameterProperty" && param.parameter;
        if (!id || id.type !== "Identifier") return [];
        const type = types.at(id);
        const handle = types.handle(type);
        const owes = handle?.role === "owner" && !handle.lock && types.destructor(type);
        return owes ? [{ name: id.name, holds: "owner", always: !isNullable(type) }] : [];
      });
    }
    if (member.type !== "PropertyDefinition" || member.static) return [];
    const name = keyOf(member.key, member.computed) ?? "";
    const type = types.at(member.key);
    const held = types.element(type) ?? type;
    const isOwner = types.handle(held)?.role === "owner";
    if (!isOwner && (held !== type || types.handle(type) || !types.disposal(type))) return [];
    if (!isOwner && isSeldomDisposed(types, type)) return [];
    const { fresh, contract } = origins.ofField(types.syntax(member));
    if (!fresh || (isOwner && !(contract?.destructor ?? types.destructor(held)))) return [];
    const holds = !isOwner ? "disposable" : held === type ? "owner" : "owners";
    // Without `strictNullChecks`, only the annotation shows that it may be empty.
    const isUnion = member.typeAnnotation?.typeAnnotation.type === "TSUnionType";
    const mayBeEmpty = isNullable(type) || isUnion || member.optional || member.definite;
    return [{ name, holds, always: !mayBeEmpty }];
  });
}

const stepsOn = ({ flows }: Method, { name }: Field): Step[] =>
  flows.flatMap(({ steps }) =>
    steps.filter((step) =>
      [step.place, ...("sources" in step ? step.sources : [])].some(
        (place) => place?.name === `this.${name}`,
      ),
    ),
  );

const isEnd = (step: Step) =>
  ("sources" in step ? step.sources : [step.place!]).some((place) => settles(step, place));

const mentions = ({ flows }: Method, name: string) =>
  flows.some(({ members }) => members.has(name));

/** `method`, and the methods of its class that it names, at any remove. */
function reachedFrom(method: Method, methods: Method[]): Method[] {
  const reached = new Set([method]);
  for (const caller of reached)
    for (const callee of methods) if (mentions(caller, callee.name)) reached.add(callee);
  return [...reached];
}

function isUnconditional(node: Node): boolean {
  for (const [parent] of enclosing(node)) {
    if (/^(If|Switch|Try)Statement|^(Conditional|Logical|Chain)Expression/.test(parent.type))
      return false;
    const before = parent.type === "BlockStatement" ? parent.body : [];
    if (before.some(({ type, range }) => type === "IfStatement" && range[0] < node.range[0]))
      return false;
  }
  return true;
}

function* faultsOf(
  field: Field,
  methods: Method[],
): Generator<Omit<FieldFault, "name" | "disposable">> {
  const disposers = methods.filter(({ name }) => DISPOSING.includes(name));
  const ends = (method: Method) => stepsOn(method, field).some(isEnd);
  // As by `stack.use(this.field)`.
  const isGivenAway = methods.some((method) =>
    stepsOn(method, field).some(
      ({ kind, node }) => (kind === "escape" || kind === "forget") && callWith(node),
    ),
  );
  const isCalledBack = (method: Method) =>
    method.flows.some((flow) => flow.node !== method.node.value && flow.members.has(field.name));

  for (const disposer of disposers) {
    const reached = reachedFrom(disposer, methods);
    const handles = (method: Method) =>
      mentions(method, "this") ||
      (field.holds === "owner" ? ends(method) : mentions(method, field.name));
    // A base class's methods may call any of this one's.
    const isInherited =
      !!disposer.node.parent.parent.superClass &&
      methods.some(
        (method) => !disposers.includes(method) && method.node.override && handles(method),
      );
    const isArranged =
      isInherited ||
      methods.some((method) => method.name === "constructor" && isCalledBack(method));
    if (!reached.some(handles) && !isGivenAway && !isArranged)
      yield { kind: "forgotten", node: disposer.node.key };

    const disposing = stepsOn(disposer, field);
    const drop = disposing.find((step) => consumes(step) && step.action === "drop");
    if (!drop || !isUnconditional(drop.node) || disposing.some(({ kind }) => kind === "test"))
      continue;
    const first = methods.find((method) => {
      if (reached.includes(method) || disposers.includes(method) || method.name === "constructor")
        return false;
      const steps = reachedFrom(method, methods).flatMap((inner) => stepsOn(inner, field));
      return stepsOn(method, field).some(consumes) && !steps.some(({ kind }) => kind === "assign");
    });
    if (first) yield { kind: "dropped twice", node: drop.node, method: first.name };
  }

  if (field.holds !== "owner" || !field.always || isGivenAway) return;
  for (const method of methods) {
    if (method.name === "constructor" || !method.node.value || !isClosure(method.node.value))
      continue;
    const write = stepsOn(method, field).find((step) => step.kind === "assign" && !isEnd(step));
    if (!write) continue;
    const around = methods.filter((other) => mentions(other, method.name));
    const related = [...around, method].flatMap((other) => reachedFrom(other, methods));
    if (!related.some(ends)) yield { kind: "overwritten", node: write.node };
  }
}

export function findFieldFaults(
  flows: readonly Flow[],
  types: Types,
  origins: Origins,
): FieldFault[] {
  return [...methodsByClass(flows)].flatMap(([body, methods]) =>
    fieldsOf(body, types, origins).flatMap((field) =>
      [...faultsOf(field, methods)].map((fault) => ({
        ...fault,
        name: `this.${field.name}`,
        disposable: field.holds === "disposable",
      })),
    ),
  );
}
