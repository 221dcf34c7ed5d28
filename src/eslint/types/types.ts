import type { ParserServicesWithTypeInformation } from "@typescript-eslint/utils";
import ts from "typescript";
import type { Role } from "../../core/handle.js";
import type { Node } from "../syntax/estree.js";
import { ResourceTable } from "./resources.js";

export type Type = ts.Type;

/** What its brand says of a handle. */
export interface HandleType {
  readonly role: Role;
  readonly guard: boolean;
  readonly copy: boolean;
  /** An `Rc`, a `Weak` or a lock, whose methods use the handle and not the value. */
  readonly counted: boolean;
  /** A `Mutex` or an `RwLock`, which tasks share under many names. */
  readonly lock: boolean;
  /** An owner that came from `immutable`. */
  readonly immutable: boolean;
}

export type Destructor = "sync" | "async";

const LOCKS = ["Mutex", "RwLock"];
const COUNTED = ["Rc", "Weak", ...LOCKS];
const OWNERS = ["Owned", "Vec", "RustString", ...COUNTED];
const SHARED = ["Ref", "Slice", "Str"];
const CONTAINER = /^(Readonly)?(Array|Map|Set)$|^(Date|Buffer|DataView|\w+\d+(Clamped)?Array)$/;
const NULLISH = ts.TypeFlags.Null | ts.TypeFlags.Undefined | ts.TypeFlags.Void;
const OPEN = ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.Instantiable;

const optionsOf = (type: Type) => (type.isUnion() ? type.types : [type]);
export const present = (type: Type): Type[] =>
  optionsOf(type).filter((option) => !(option.flags & NULLISH));

export const isNullable = (type: Type): boolean => present(type).length < optionsOf(type).length;
export const isString = (type: Type): boolean =>
  present(type).some(({ flags }) => flags & ts.TypeFlags.StringLike);

export const isNever = (type: Type): boolean => !!(type.flags & ts.TypeFlags.Never);
/** Whether the type says nothing of what the value is. */
export const isOpen = (type: Type): boolean => !!(type.flags & OPEN);

export function isObject(type: Type): boolean {
  const isOne = (option: Type): boolean =>
    option.isIntersection() ? option.types.every(isOne) : !!(option.flags & ts.TypeFlags.Object);
  return present(type).length > 0 && present(type).every(isOne);
}

/**
 * The questions that the analysis asks of the type checker. It asks for the types of declarations
 * and signatures only: that of an expression costs a flow analysis of its own, each time.
 */
export class Types {
  readonly #services: ParserServicesWithTypeInformation;
  readonly checker: ts.TypeChecker;
  readonly resources: ResourceTable;
  readonly #handles = new Map<Type, HandleType | undefined>();
  readonly #disposals = new Map<Type, Destructor | undefined>();
  /** The folders that hold this library's declarations, learnt from the brands. */
  readonly #homes = new Set<string>();

  constructor(services: ParserServicesWithTypeInformation) {
    this.#services = services;
    this.checker = services.program.getTypeChecker();
    this.resources = new ResourceTable(services.program);
  }

  /** The type of a value that is described otherwise, such as a literal by its parts. */
  get none(): Type {
    return this.checker.getVoidType();
  }

  at(node: Node): Type {
    return this.#services.getTypeAtLocation(node);
  }

  /** TypeScript's own node for `node`. */
  syntax(node: Node): ts.Node {
    return this.#services.esTreeNodeToTSNodeMap.get(node);
  }

  /** Whether this library declares `node`. That is known once one of its handles has been seen. */
  isOurs(node: ts.Node): boolean {
    const { fileName } = node.getSourceFile();
    return [...this.#homes].some((home) => fileName.startsWith(home));
  }

  /** Whether the runtime or a dependency declares `node`. */
  isForeign(node: ts.Node): boolean {
    const { program } = this.#services;
    const file = node.getSourceFile();
    return (
      file.fileName.includes("/node_modules/") ||
      program.isSourceFileDefaultLibrary(file) ||
      program.isSourceFileFromExternalLibrary(file)
    );
  }

  /** What kind of handle `type` is, if it is always the same kind or missing. */
  handle(type: Type): HandleType | undefined {
    if (!this.#handles.has(type)) {
      const [first, ...rest] = present(type).map((option) => this.#brand(option));
      const agree = rest.every((other) => other?.role === first?.role);
      const copy = rest.some((other) => other?.copy);
      this.#handles.set(type, agree ? first && { ...first, copy: first.copy || copy } : undefined);
    }
    return this.#handles.get(type);
  }

  /** Whether a parameter of this type takes a reference, as `Str` and `StrLike` do. */
  takesReference(type: Type): boolean {
    return present(type).some((option) => (this.handle(option)?.role ?? "owner") !== "owner");
  }

  /** Whether `type` is a reference, or a tuple, iterator or record with one in it. */
  holdsReference(type: Type, depth = 3): boolean {
    return present(type).some((option) => {
      const handle = this.handle(option);
      if (handle || !depth || !isObject(option)) return !!handle && handle.role !== "owner";
      return [...this.typeArguments(option), ...this.fields(option)].some((inner) =>
        this.holdsReference(inner, depth - 1),
      );
    });
  }

  /** The types of the properties of `type` that are neither methods nor accessors. */
  fields(type: Type): Type[] {
    return type
      .getProperties()
      .filter(({ flags }) => flags & ts.SymbolFlags.Property)
      .map((field) => this.checker.getTypeOfSymbol(field));
  }

  /** A member of `type`. With no name, an element. Only a `stored` one is the same each time. */
  member(type: Type, name: string | undefined) {
    const holder = this.checker.getApparentType(this.checker.getNonNullableType(type));
    const symbol = name?.startsWith("#")
      ? holder.getProperties().find((property) => property.name === name)
      : holder.getProperty(name ?? "");
    const found = symbol
      ? this.checker.getTypeOfSymbol(symbol)
      : (holder.getNumberIndexType() ?? holder.getStringIndexType());
    const declaration = symbol?.valueDeclaration;
    return (
      found && {
        type: found,
        stored: name !== undefined && !(symbol && symbol.flags & ts.SymbolFlags.Accessor),
        isMethod: !!symbol && !!(symbol.flags & ts.SymbolFlags.Method),
        declaration,
        readonly:
          !!declaration && !!(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Readonly),
      }
    );
  }

  /** Whether `type` is an array, map, set, date or block of bytes, whose methods a view knows. */
  isContainer(type: Type): boolean {
    return present(type).every(
      (option) => this.checker.isTupleType(option) || CONTAINER.test(option.symbol?.name ?? ""),
    );
  }

  /** Whether a view wraps all that it finds in `type`, which it does not for a class's getters. */
  isData(type: Type): boolean {
    const code = ts.SymbolFlags.Method | ts.SymbolFlags.Accessor;
    const isCode = (property: ts.Symbol) =>
      property.flags & code || this.checker.getTypeOfSymbol(property).getCallSignatures().length;
    return (
      this.isContainer(type) ||
      present(type).every((option) => !option.getProperties().some(isCode))
    );
  }

  has(type: Type, name: string): boolean {
    return present(type).some((option) => option.getProperty(name));
  }

  /** Whether `type` has a member under a well-known symbol, such as `asyncIterator`. */
  hasSymbol(type: Type, name: string): boolean {
    return present(type).some((option) => this.#keyed(option, name));
  }

  /** The type of the values in an array, a map or a set. */
  element(type: Type): Type | undefined {
    const [only, other] = present(type);
    if (!only || other || !this.isContainer(only)) return undefined;
    return only.getNumberIndexType() ?? this.typeArguments(only).at(-1);
  }

  awaited(type: Type): Type {
    return this.checker.getAwaitedType(type) ?? type;
  }

  /** The destructor that an owner of this type is known to have. */
  destructor(owner: Type): Destructor | undefined {
    const [type] = present(owner);
    const kind = this.#literals(type, "ownershipKind").join();
    if (kind === "sync" || kind === "async") return kind;
    const [value] = this.typeArguments(type);
    if (!value || type.symbol?.name === "Weak") return undefined;
    return this.handle(value)?.role === "owner" ? this.destructor(value) : this.disposal(value);
  }

  /** Which of the two dispose methods every value of `type` has. The sync one counts first. */
  disposal(type: Type): Destructor | undefined {
    if (!this.#disposals.has(type)) {
      const all = (name: string) => present(type).every((option) => this.#keyed(option, name));
      const found = isObject(type) && (all("dispose") ? "sync" : all("asyncDispose") && "async");
      this.#disposals.set(type, found || undefined);
    }
    return this.#disposals.get(type);
  }

  /** Whether `cases` name every value of `subject`. */
  isExhaustive(subject: Node, cases: Node[]): boolean {
    const regular = (type: Type) => (type as Partial<ts.FreshableType>).regularType ?? type;
    const named = new Set(cases.map((test) => regular(this.at(test))));
    return optionsOf(this.at(subject)).every(
      (option) => option.flags & ts.TypeFlags.Unit && named.has(regular(option)),
    );
  }

  #brand(option: Type): HandleType | undefined {
    const type = option.isTypeParameter() ? this.checker.getBaseConstraintOfType(option) : option;
    const brand = type && isObject(type) && this.#keyed(type, "ownershipBrand");
    if (!brand) return undefined;
    const file = brand.declarations?.[0].getSourceFile().fileName;
    if (file) this.#homes.add(file.replace(/[^/]+\/[^/]+$/, ""));
    const names = this.#literals(type, "ownershipBrand");
    const shared = names.some((name) => SHARED.includes(name));
    const role = shared ? "shared" : OWNERS.includes(names[0]) ? "owner" : "mutable";
    const counted = COUNTED.includes(names[0]);
    return {
      role,
      guard: this.has(type, "release"),
      copy: this.#literals(type, "ownershipKind").join() === "copy",
      counted,
      lock: LOCKS.includes(names[0]),
      immutable: role === "owner" && !counted && !this.has(type, "refMut"),
    };
  }

  /** The property under the unique symbol that is declared as `name`. */
  #keyed(type: Type, name: string): ts.Symbol | undefined {
    const prefix = `__@${name}@`;
    return type.getProperties().find(({ escapedName }) => String(escapedName).startsWith(prefix));
  }

  #literals(type: Type, key: string): string[] {
    const property = this.#keyed(type, key);
    const options = property ? optionsOf(this.checker.getTypeOfSymbol(property)) : [];
    return options.flatMap((option) => (option.isStringLiteral() ? option.value : []));
  }

  typeArguments(type: Type): readonly Type[] {
    const generic = (type as Partial<ts.ObjectType>).objectFlags! & ts.ObjectFlags.Reference;
    return generic ? this.checker.getTypeArguments(type as ts.TypeReference) : [];
  }
}
