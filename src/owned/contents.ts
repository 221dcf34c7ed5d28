// Putting a whole value in a cell.
import { badArgument } from "../errors/arguments.js";
import { Cell, isObject, PartCell } from "../borrow/cell.js";
import { isPlain } from "../borrow/copy.js";
import { disown, expectUnowned, fill, hasDestructor } from "../borrow/destructor.js";
import { planDrop } from "../borrow/drop.js";
import { isForeignOwner, isInert, isView, keysOf, kindOf, walk } from "../borrow/graph.js";
import { Handle } from "../borrow/handle.js";
import { Loan } from "../borrow/loan.js";
import { notify } from "../borrow/observer.js";
import { concernsOwners, planRemoval, settled, sortOut } from "../borrow/removal.js";
import { runSteps, type Step } from "../borrow/steps.js";
import { unwrap } from "../view/state.js";
import { admit, moving } from "../view/store.js";

/** An empty object holds no data, so it can only be there for its identity, which a copy would lose. */
const isCopyable = (node: object) =>
  isPlain(node) && (Array.isArray(node) || (kindOf(node) === "Object" && keysOf(node).length > 0));

/** A resource is not data. Nor is another copy's owner, which here is a disposable like any other. */
const isOpaque = (value: unknown, { rules }: Cell) =>
  isObject(value) &&
  !rules.part &&
  (!!rules.view || (!isView(value) && isForeignOwner(value))) &&
  !(value instanceof Handle);

/** Checks that `value` may become the whole content of `cell`, and returns it free of views. */
export function prepare<T>(cell: Cell, value: T): T {
  const { rules } = cell;
  const clean = isInert(value)
    ? value
    : isOpaque(value, cell)
      ? unwrap(value)
      : admit(cell, [value])[0];
  if (clean !== cell.value) expectUnowned(clean, rules.name);
  expectCopyable(cell, clean);
  return clean;
}

/** Throws if `cell` is Copy, or part of what is, and `value` is not. */
export function expectCopyable(cell: Cell, value: unknown): void {
  if (!cell.whole.rules.copy) return;
  walk(
    value,
    (node) =>
      (typeof node === "object" && isCopyable(node)) ||
      badArgument("value", "a primitive, or a tuple or record of them, to be Copy", node),
  );
}

/** Plans the drop of the value in `cell`, apart from what `next` takes over from it. */
function planReplacement(cell: Cell, name: string, next: unknown): Iterable<Step> {
  const { value: old, rules } = cell;
  if (!hasDestructor(cell)) return planRemoval(cell, { added: [next], removed: [old] });
  let taken = false;
  if (isObject(old)) walk(next, (node) => !(taken ||= node === old));
  const edit = { added: [next], removed: [old] };
  if (taken) return planRemoval(cell, edit);
  const { lost = [], kept, commit } = concernsOwners(cell, [old]) ? sortOut(cell, edit) : {};
  // The old value drops under a stand-in owner, as the real one lives on.
  const standIn = { _cell: new Cell(old, rules), _loan: new Loan(name) };
  return settled(lost, true, planDrop([standIn], { kept, from: cell }), commit);
}

/** Puts `next` in the cell and returns the old value, after dropping it if `drops` is set. */
export function replace<T>({ _cell: cell, _loan: loan }: Handle<T>, next: T, drops: boolean): T {
  const action = drops ? "assign to" : "mutably borrow";
  loan.verify(action, true, true);
  const clean = prepare(cell, next);
  const old = cell.value;
  const [container, key] = cell instanceof PartCell ? cell.place : [];
  const steps =
    drops && !container
      ? planReplacement(cell, loan.name, clean)
      : planRemoval(cell.whole, { container, key, added: [clean], removed: drops ? [old] : [] });
  loan.claim(action);
  if (drops) notify("assign", cell, loan);
  disown(cell);
  moving([clean], ([moved]) => fill(cell, moved));
  forgetView(loan, clean);
  runSteps(steps);
  return old;
}

/** The first view of `loan` must not keep a value alive that is no longer its `current` one. */
export function forgetView({ host: { extras } }: Loan, current: unknown): void {
  if (!extras?.view || extras.view.bare === current) return;
  (extras.views ??= new WeakMap()).set(extras.view.bare, extras.view.proxy);
  extras.view = undefined;
}
