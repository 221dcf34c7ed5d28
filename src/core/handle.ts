import type { Mode } from "../errors/messages.js";
import type { Cell } from "./cell.js";
import type { Loan } from "./loan.js";
import { hooks } from "./observer.js";
import { INSPECT } from "./symbols.js";

/**
 * The type-level brand: the names of the handles that may stand for this one. Absent at run time.
 */
export declare const ownershipBrand: unique symbol;

export type Role = "owner" | Mode;

/** Every handle class is built alike. The range is for slices. */
export type HandleClass<H> = new (cell: Cell, loan: Loan, start?: number, end?: number) => H;

type Inspect = (value: unknown, options: object) => string;

/**
 * What owners and references have in common: a cell, and a loan that permits its use.
 *
 * The fields are enumerable and not `#private`, since deep equality in test runners sees only such
 * fields and would otherwise find all handles equal.
 */
export abstract class Handle<V = unknown> {
  /** @internal */
  declare _cell: Cell<V>;
  /** @internal */
  declare _loan: Loan;
  /** @internal */
  declare readonly _role: Role;
  /** @internal */
  declare readonly _type: string;
  /** @internal The start of a slice in its cell. */
  declare _start: number;
  /** @internal The end of a slice in its cell. */
  declare _end: number;

  /** @internal The contents as plain JavaScript, for printing and comparing. Not an access. */
  _peek(): unknown {
    const { value } = this._cell;
    return value === undefined ? hooks.printing?.remainsOf(this._cell) : value;
  }

  /**
   * The value as `format` shows it: with `{}`, or where it has no such form with `{:?}`. A resource
   * without a `toString()` of its own gives its name.
   *
   * @throws E0382, E0499, E0502, E0505 or E0597 if this handle may not be read.
   * @rust `ToString::to_string`
   */
  toString(): string {
    return mayRead(this) ? this._cell.rules.storage.text(this) : hooks.printing!.lastText(this);
  }

  /** @internal Else `own(5) + 1` would be "51". */
  valueOf(): unknown {
    const { value } = this._cell;
    return (typeof value === "number" || typeof value === "bigint") && mayRead(this) ? value : this;
  }

  /** @internal */
  [INSPECT](depth: number | null, options: object, inspect?: Inspect): string {
    return show(this._type, this._loan, () => this._peek(), depth, options, inspect);
  }
}

/** Counts a read. Where that is refused it throws, except at a test runner that prints `handle`. */
function mayRead(handle: Handle): boolean {
  try {
    handle._loan.read();
    return true;
  } catch (error) {
    if (hooks.printing?.isRunnerCalling()) return false;
    throw error;
  }
}

/** `"moved"` or `"dropped"` for a dead owner, `"ended"` for a dead borrow. */
export function deathOf(loan: Loan): string | undefined {
  const dead = loan.endedBy();
  return dead && (!dead.root ? "ended" : dead.ending!.action === "move" ? "moved" : "dropped");
}

/** The text that `console.log` prints for a handle or a view. */
export function show(
  label: string,
  loan: Loan,
  peek: () => unknown,
  depth: number | null,
  options: { inspect?: Inspect },
  inspect = options.inspect,
): string {
  // A custom inspector hides cycles from the console, so the depth has to be finite.
  const left = Math.min(depth ?? 8, 8);
  const death = deathOf(loan);
  if (death || left < 0 || !inspect) return `${label}(<${death ?? loan.name}>)`;
  const { shared, mutable } = loan.guards;
  const state = mutable ? " <mutably borrowed>" : shared ? " <borrowed>" : "";
  return `${label}(${inspect(peek(), { ...options, depth: left - 1 })})${state}`;
}

export const isOwner = (value: unknown): value is Handle =>
  value instanceof Handle && value._role === "owner";

/** Another handle of the same class and range. */
export const rebuild = <H extends Handle>(handle: H, cell: Cell, loan: Loan): H =>
  new (handle.constructor as HandleClass<H>)(cell, loan, handle._start, handle._end);

/**
 * Gives a handle class the methods of `traits`, as Rust's `impl` and `Deref` would.
 *
 * Handle classes stay flat because a vector needs both the owner's and the slice's methods, and
 * because a chain of constructors makes each borrow two to three times as slow.
 */
export function implement(
  target: { prototype: object },
  type: string,
  role: Role,
  ...traits: { prototype: object }[]
): void {
  const inherited = Object.create(Handle.prototype, {
    _type: { value: type },
    _role: { value: role },
  }) as object;
  for (const { prototype } of traits)
    Object.defineProperties(inherited, Object.getOwnPropertyDescriptors(prototype));
  Object.setPrototypeOf(target.prototype, inherited);
  nameClass(target, type);
}

/** A bundler may rename a class, as esbuild makes `_Vec` of `Vec`, and consoles would show that. */
export function nameClass(target: object, name: string): void {
  Object.defineProperty(target, "name", { value: name });
}
