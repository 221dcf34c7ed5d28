// Where a value comes from. A type cannot say whether a function makes an owner or looks one up,
// so this reads the function's body, in whichever file that is.
import ts from "typescript";
import { ACQUIRING, COPYING, LOOKING_UP } from "../syntax/names.js";
import {
  bodyOf,
  calleeName,
  descendants,
  isAssignment,
  isHandedOn,
  returnsOf,
  unwrap,
} from "../syntax/typescript.js";
import { implementationOf } from "./bodies.js";
import { readContract, type Contract } from "./contract.js";
import { closersOf, isPromise } from "./kinds.js";
import { Signature } from "./signature.js";
import type { Types } from "./types.js";

export interface Origin {
  /** Nothing else holds it, so whoever gets it has to end it. */
  readonly fresh: boolean;
  readonly contract?: Contract;
  /** Of a tuple or a record. */
  readonly parts?: ReadonlyMap<string, Origin>;
}

/** A call whose body is being read. */
interface Visit {
  readonly fn: ts.SignatureDeclaration;
  readonly args: readonly ts.Expression[];
  readonly caller: Visit | undefined;
}

const HELD: Origin = { fresh: false };
/** How many calls and variables one question may follow. */
const BUDGET = 40;

/** What is true of a value that is any of `origins`. A missing one is `null` or `undefined`. */
function either(origins: (Origin | undefined)[]): Origin | undefined {
  const [first, ...rest] = origins.filter((origin) => !!origin);
  if (!rest.length) return first;
  const same = (origin: Origin) =>
    JSON.stringify(origin.contract) === JSON.stringify(first.contract);
  return {
    fresh: first.fresh && rest.every(({ fresh }) => fresh),
    contract: rest.every(same) ? first.contract : undefined,
  };
}

export class Origins {
  readonly #types: Types;
  readonly #fields = new Map<ts.Node, Origin>();
  #budget = 0;

  constructor(types: Types) {
    this.#types = types;
  }

  of(node: ts.Node): Origin {
    this.#budget = BUDGET;
    return this.#of(node, undefined) ?? HELD;
  }

  /** What is true of everything that its class puts in a field. */
  ofField(field: ts.Node): Origin {
    if (!this.#fields.has(field)) {
      const values = ts.isPropertyDeclaration(field) ? assignedTo(field) : [];
      this.#budget = BUDGET;
      this.#fields.set(field, either(values.map((value) => this.#of(value, undefined))) ?? HELD);
    }
    return this.#fields.get(field)!;
  }

  #of(wrapped: ts.Node, visit: Visit | undefined): Origin | undefined {
    const node = unwrap(wrapped);
    if (this.#budget-- < 0) return HELD;
    if (node.kind === ts.SyntaxKind.NullKeyword) return undefined;
    if (ts.isIdentifier(node))
      return node.text === "undefined" ? undefined : this.#ofName(node, visit);
    if (ts.isCallExpression(node)) return this.#ofCall(node, visit);
    if (ts.isNewExpression(node)) return { fresh: !this.#registersItself(node) };
    if (ts.isConditionalExpression(node))
      return either([this.#of(node.whenTrue, visit), this.#of(node.whenFalse, visit)]);
    if (!ts.isArrayLiteralExpression(node) && !ts.isObjectLiteralExpression(node)) return HELD;

    const items = ts.isArrayLiteralExpression(node) ? node.elements : node.properties;
    const parts = new Map<string, Origin>();
    for (const [at, item] of items.entries()) {
      if (ts.isSpreadElement(item) || ts.isSpreadAssignment(item)) return { fresh: true };
      const value = ts.isPropertyAssignment(item) ? item.initializer : item;
      const named = ts.isShorthandPropertyAssignment(value) ? value.name : value;
      const key = ts.isObjectLiteralElement(item) ? item.name?.getText() : undefined;
      parts.set(key ?? String(at), this.#of(named, visit) ?? HELD);
    }
    return { fresh: true, parts };
  }

  #declarationOf(name: ts.Identifier): ts.Declaration | undefined {
    const { checker } = this.#types;
    const symbol = ts.isShorthandPropertyAssignment(name.parent)
      ? checker.getShorthandAssignmentValueSymbol(name.parent)
      : checker.getSymbolAtLocation(name);
    return symbol?.valueDeclaration;
  }

  #ofName(name: ts.Identifier, visit: Visit | undefined): Origin | undefined {
    const declaration = this.#declarationOf(name);
    if (!declaration) return HELD;
    const home = ts.findAncestor(declaration.parent, ts.isFunctionLike);
    const local = !!visit && home === visit.fn;
    let origin: Origin | undefined;
    if (!visit && ts.isParameter(declaration) && home && ts.isConstructorDeclaration(home)) {
      // An owner that is passed as an owner is the callee's.
      const type = this.#types.checker.getTypeAtLocation(declaration);
      const handle = this.#types.handle(type);
      const isStored = ts.isBinaryExpression(name.parent);
      return { fresh: isStored && handle?.role === "owner" && !handle.lock };
    }
    if (ts.isParameter(declaration) && local) {
      const arg = visit.args.at(visit.fn.parameters.indexOf(declaration));
      origin = arg && this.#of(arg, visit.caller);
    } else if (ts.isVariableDeclaration(declaration) && declaration.initializer) {
      const isConstant = declaration.parent.flags & ts.NodeFlags.Constant;
      origin = isConstant ? this.#of(declaration.initializer, visit) : undefined;
    }
    if (!origin) return HELD;
    const isUsing = declaration.parent.flags & ts.NodeFlags.Using;
    const kept = !local || isUsing || isHandedOn(name.text, visit.fn);
    return kept ? { fresh: false, contract: origin.contract } : origin;
  }

  #ofCall(call: ts.CallExpression, visit: Visit | undefined): Origin | undefined {
    const types = this.#types;
    const callee = unwrap(call.expression);
    const args = call.arguments;
    const name = calleeName(callee);

    const passed = visit && ts.isIdentifier(callee) && this.#argumentFor(callee, visit);
    if (passed) return this.#ofResult(passed, args, visit.caller);
    if (/^Promise\.(all|resolve)$/.test(callee.getText()))
      return args.length ? this.#of(args[0], visit) : undefined;

    const signature = Signature.of(types, call);
    if (!signature) return HELD;
    const handle = types.handle(types.awaited(signature.result));
    const { ours } = signature;
    if (handle && ours) {
      if (/^(own|resource|new)$/.test(ours))
        return { fresh: true, contract: readContract(ours === "resource", args.at(1)) };
      const isMethod = ours === "move" || ours === "clone";
      const source =
        isMethod && ts.isPropertyAccessExpression(callee) ? callee.expression : args[0];
      const carries = isMethod || ours === "immutable" || ours === "from";
      const contract = carries && source ? this.#of(source, visit)?.contract : undefined;
      return { fresh: !/^(add|index|get|first|last)$/.test(ours), contract };
    }
    const result = types.awaited(signature.result);
    if (types.resources.find(result)?.factories?.includes(name)) return { fresh: true };
    const implementation = implementationOf(types, signature.declaration);
    if (implementation) return this.#ofResult(implementation, args, visit);

    // Only the declared types and the name are left to go by.
    if (LOOKING_UP.test(name)) return HELD;
    const declared = types.awaited(signature.declaredResult);
    if (declared.isTypeParameter()) {
      const [callback, other] = args.filter((arg) => ts.isFunctionLike(arg));
      return callback && !other ? this.#ofResult(callback, [], visit) : HELD;
    }
    const isMember = ts.isPropertyAccessExpression(callee);
    // Such as a `connect()` that gives its own object back.
    if (
      isMember &&
      !COPYING.test(name) &&
      result === types.checker.getTypeAtLocation(callee.expression)
    )
      return HELD;
    // What has to be waited for, or given back, is not simply lying there.
    const isHandedOut =
      (isPromise(types, signature.result) && (isMember || signature.foreign)) ||
      types.has(declared, "release") ||
      (signature.foreign && !!closersOf(types, declared));
    if (/^get[A-Z]/.test(name) && !isHandedOut) return HELD;
    if (types.handle(declared) || !isMember || isHandedOut || ACQUIRING.test(name))
      return { fresh: true, parts: this.#freshParts(declared) };
    return HELD;
  }

  /** The owners in a declared tuple or record are the caller's too. */
  #freshParts(type: ts.Type): Map<string, Origin> | undefined {
    if (this.#types.handle(type) || this.#types.disposal(type) || closersOf(this.#types, type))
      return undefined;
    return new Map(type.getProperties().map(({ name }) => [name, { fresh: true }]));
  }

  /** The function that was passed for the parameter `name`. */
  #argumentFor(name: ts.Identifier, { fn, args }: Visit): ts.SignatureDeclaration | undefined {
    const at = fn.parameters.findIndex((parameter) => parameter === this.#declarationOf(name));
    const arg = at < 0 ? undefined : args.at(at);
    const passed = arg && ts.isIdentifier(arg) ? this.#declarationOf(arg) : arg;
    const found = passed && ts.isVariableDeclaration(passed) ? passed.initializer : passed;
    return found && ts.isFunctionLike(found) ? found : undefined;
  }

  #ofResult(fn: ts.SignatureDeclaration, args: Visit["args"], caller: Visit | undefined) {
    if (!bodyOf(fn))
      return {
        fresh:
          !/^get[A-Z]/.test(fn.name?.getText() ?? "") && !LOOKING_UP.test(fn.name?.getText() ?? ""),
      };
    const visit = { fn, args, caller };
    return either(returnsOf(fn).map((result) => this.#of(result, visit))) ?? HELD;
  }

  /** Whether the constructor gives `this` to other code, which may then be what disposes of it. */
  #registersItself(node: ts.NewExpression): boolean {
    const declaration = Signature.of(this.#types, node)?.declaration;
    return !!declaration && isHandedOn("this", declaration);
  }
}

/** The field's initializer, and all that its class assigns to it. */
function assignedTo(field: ts.PropertyDeclaration): ts.Node[] {
  const target = `this.${field.name.getText()}`;
  const assigned = descendants(field.parent).flatMap((node) => {
    if (!isAssignment(node) || !ts.isPropertyAccessExpression(node.left)) return [];
    return node.left.getText() === target ? node.right : [];
  });
  return field.initializer ? [field.initializer, ...assigned] : assigned;
}
