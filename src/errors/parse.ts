/**
 * Text is not a value of the type that `parse` was asked for.
 *
 * @rust `ParseIntError`, `ParseFloatError`, `ParseBoolError` and `ParseCharError`
 * @group Errors
 * @example
 * ```ts
 * try {
 *   Str.from("300").parse("u8");
 * } catch (error) {
 *   error instanceof ParseError && error.kind; // => "PosOverflow"
 * }
 * ```
 */
export class ParseError extends Error {
  /** @hidden */
  override name = "ParseError";
  /** The cause, as Rust's `IntErrorKind` names it. A bad float, `bool` or `char` is `"Invalid"`. */
  readonly kind: "Empty" | "InvalidDigit" | "PosOverflow" | "NegOverflow" | "Invalid";

  /** @hidden */
  constructor(message: string, kind: ParseError["kind"]) {
    super(message);
    this.kind = kind;
  }
}
