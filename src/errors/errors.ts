/**
 * The rustc error codes that this library throws.
 *
 * @group Errors
 */
export type ErrorCode =
  | "E0184"
  | "E0382"
  | "E0384"
  | "E0499"
  | "E0502"
  | "E0505"
  | "E0506"
  | "E0507"
  | "E0509"
  | "E0594"
  | "E0596"
  | "E0597";

/**
 * A broken ownership rule: the Rust program that did the same would not compile.
 *
 * @rust `rustc --explain`, for the error's code
 * @group Errors
 * @example
 * ```ts
 * const a = own([1]);
 * a.move();
 * try {
 *   a.drop();
 * } catch (error) {
 *   error instanceof OwnershipError && error.code; // => "E0382"
 * }
 * ```
 */
export class OwnershipError extends Error {
  /** @hidden */
  override name = "OwnershipError";
  /** The code that rustc gives for the same mistake. */
  declare readonly code: ErrorCode;

  /** @hidden */
  constructor(code: ErrorCode, message: string) {
    super(`${code}: ${message}`);
    this.code = code;
  }
}

/**
 * An owner was used after it was moved or dropped.
 *
 * @rust error `E0382`
 * @group Errors
 */
export class MoveError extends OwnershipError {
  /** @hidden */
  override name = "MoveError";
}

/**
 * An operation conflicts with a borrow, or needs more than its borrow allows.
 *
 * @rust errors `E0384`, `E0499`, `E0502`, `E0505` to `E0507`, `E0509`, `E0594` and `E0596`
 * @group Errors
 */
export class BorrowError extends OwnershipError {
  /** @hidden */
  override name = "BorrowError";
}

/**
 * A borrow outlived its guard or its owner's scope.
 *
 * @rust error `E0597`
 * @group Errors
 */
export class LifetimeError extends OwnershipError {
  /** @hidden */
  override name = "LifetimeError";
}
