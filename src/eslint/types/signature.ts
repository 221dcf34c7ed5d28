import ts from "typescript";
import type { Type, Types } from "./types.js";

/** The function that a call resolves to. */
export class Signature {
  readonly #types: Types;
  readonly #resolved: ts.Signature;
  readonly declaration: ts.SignatureDeclaration;
  readonly result: Type;

  private constructor(types: Types, resolved: ts.Signature, declaration: ts.SignatureDeclaration) {
    this.#types = types;
    this.#resolved = resolved;
    this.declaration = declaration;
    this.result = resolved.getReturnType();
  }

  static of(types: Types, call: ts.Node): Signature | undefined {
    const resolved = types.checker.getResolvedSignature(call as ts.CallLikeExpression);
    const declaration = resolved?.declaration;
    if (!declaration || ts.isJSDocSignature(declaration)) return undefined;
    return new Signature(types, resolved, declaration);
  }

  /** The result before type arguments are filled in. */
  get declaredResult(): Type {
    return this.#types.checker.getSignatureFromDeclaration(this.declaration)!.getReturnType();
  }

  /** As declared, and so before type arguments are filled in. */
  get parameters(): { type: Type; rest: boolean }[] {
    const { checker } = this.#types;
    return this.#resolved.parameters.map(({ valueDeclaration: parameter }) => {
      const type = parameter ? checker.getTypeAtLocation(parameter) : checker.getAnyType();
      const rest = !!parameter && ts.isParameter(parameter) && !!parameter.dotDotDotToken;
      return { type: rest ? (type.getNumberIndexType() ?? type) : type, rest };
    });
  }

  /** The function's name, if it is this library's. */
  get ours(): string | undefined {
    return this.#types.isOurs(this.declaration) ? this.declaration.name?.getText() : undefined;
  }

  get foreign(): boolean {
    return this.#types.isForeign(this.declaration);
  }

  get onInstance(): boolean {
    const { declaration } = this;
    const isMethod = ts.isMethodDeclaration(declaration) || ts.isMethodSignature(declaration);
    return isMethod && !(ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Static);
  }

  /** Whether this is a constructor that puts its argument at `index` in a field. */
  keeps(index: number): boolean {
    const { declaration } = this;
    const parameter = declaration.parameters.at(index);
    if (!parameter || !ts.isConstructorDeclaration(declaration)) return false;
    if (ts.isParameterPropertyDeclaration(parameter, declaration)) return true;
    return !!declaration.body?.statements.some((statement) => {
      const stored = ts.isExpressionStatement(statement) && statement.expression;
      if (!stored || !ts.isBinaryExpression(stored)) return false;
      const { left, right } = stored;
      return left.getText().startsWith("this.") && right.getText() === parameter.name.getText();
    });
  }
}
