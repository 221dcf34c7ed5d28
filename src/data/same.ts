import { Handle } from "../core/handle.js";
import { isObject } from "../core/objects/properties.js";
import { isList } from "../core/objects/shapes.js";
import { lenderOf } from "../view/state.js";
import { PartCell } from "./part.js";

/** What `given` points at: an object, with a range in it, or the place of a primitive. */
function addressOf(given: unknown): unknown[] {
  const bare = lenderOf(given)?.bare ?? given;
  if (!(bare instanceof Handle)) return isList(bare) ? [bare, 0, bare.length] : [bare];
  const { _cell: cell, _loan: loan, _start: start, _end: end } = bare as Handle;
  const { value } = cell;
  if (!isObject(value)) return cell instanceof PartCell ? cell.place : [loan.ending ? bare : cell];
  if (start === undefined) return addressOf(value);
  return [value, start, end < 0 ? (value as unknown[]).length : end];
}

/**
 * Whether two views, or a view and a bare value, are one object. `===` can tell that only of two
 * views from one handle. A handle stands for its value, and a slice for its range of that.
 *
 * It is no use of either, so it never throws, and it answers for a view that has ended.
 *
 * @rust `std::ptr::eq`
 * @group Borrowing
 * @example
 * ```ts
 * using user = own({ name: "Ferris" });
 * user.value === user.ref().value; // => false
 * same(user.value, user.ref().value); // => true
 * ```
 */
export function same(a: unknown, b: unknown): boolean {
  const [x, y] = [addressOf(a), addressOf(b)];
  return x.length === y.length && x.every((part, at) => Object.is(part, y[at]));
}
