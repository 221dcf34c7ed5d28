// Taking a plain object or a tuple apart.
import { hasNoFields } from "../errors/arguments.js";
import { alreadyOwned } from "../errors/messages.js";
import { Cell, type Holder } from "../core/cell.js";
import { fill } from "../core/contents.js";
import { hasDestructor } from "../core/destructor.js";
import { isOwner, type Role } from "../core/handle.js";
import { Loan } from "../core/loan.js";
import { expectUnowned } from "../core/marks.js";
import { born } from "../core/move.js";
import { isObject, keysOf } from "../core/objects/properties.js";
import { kindOf } from "../core/objects/shapes.js";
import { share } from "../core/share.js";
import { Owned, Ref, RefMut } from "../owned/handles.js";
import { PartCell } from "./part.js";

/** The keys of the fields of the value in `cell`, which must be a plain object or a tuple. */
function fieldKeys({ value, rules }: Cell): PropertyKey[] {
  const kind = isObject(value) && typeof value === "object" && kindOf(value);
  if (kind === "Array") return [...(value as unknown[]).keys()];
  if (kind !== "Object") hasNoFields(rules.name, value);
  return keysOf(value as object).filter((key) => ({}).propertyIsEnumerable.call(value, key));
}

/** An object or a tuple of the shape of `value`, with what `make` gives for each of `keys`. */
const mapFields = <R>(
  value: unknown,
  keys: PropertyKey[],
  make: (key: PropertyKey) => unknown,
): R =>
  (Array.isArray(value)
    ? keys.map(make)
    : Object.fromEntries(keys.map((key) => [key, make(key)]))) as R;

/** A handle of `role` for each field of the value of `handle`. */
export function fieldsOf(handle: Holder, role: Role): unknown {
  const cell = handle._cell as Cell<object>;
  const keys = fieldKeys(cell);
  if (role === "owner") return intoOwners(handle as Owned<unknown>, keys);
  const loan = role === "shared" ? share(handle._loan) : handle._loan.lend();
  return mapFields(cell.value, keys, (key) => {
    const part = new PartCell(cell, cell.value, key);
    return role === "shared" ? new Ref(part, loan) : new RefMut(part, loan.part());
  });
}

function intoOwners(owner: Owned<unknown>, keys: PropertyKey[]): unknown {
  const { _cell: cell } = owner;
  const { name, storage, copy, mutators } = cell.rules;
  const read = (value: unknown) =>
    new Map(keys.map((key) => [key, (value as Record<PropertyKey, unknown>)[key]]));
  const disposables = new Set<unknown>();
  let fields = read(cell.value);
  for (const [key, value] of fields) {
    if (!hasDestructor({ value, rules: {} })) continue;
    expectUnowned(value, String(key));
    if (disposables.size === disposables.add(value).size) throw alreadyOwned(String(key));
  }
  const whole = owner.intoInner();
  if (copy) fields = read(whole);
  return mapFields(whole, keys, (key) => {
    const value = fields.get(key);
    if (isOwner(value)) return value;
    const field = new Cell(value, { name: `${name}.${String(key)}`, storage, copy, mutators });
    fill(field, value);
    return born(new Owned(field, new Loan(field.rules.name)));
  });
}
