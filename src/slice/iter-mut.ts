import type { Cell } from "../core/cell.js";
import * as Flag from "../core/flags.js";
import type { Handle } from "../core/handle.js";
import type { Loan } from "../core/loan.js";
import { isObject } from "../core/objects/properties.js";
import { isObserved } from "../core/observer.js";
import { RefMut } from "../owned/handles.js";
import { PartCell } from "../data/part.js";
import { DONE, Indexed, type Done } from "../iter/source.js";
import type { Items } from "./items.js";

/** A mutable slice whose loan is used for nothing else, so that the loans of its elements end only with it. */
type List<T> = Handle<Items<T>>;

function referenceTo<T>({ _cell: cell, _loan: loan }: List<T>, index: number): RefMut<T> {
  return new RefMut(new PartCell<T>(cell, cell.value, index), loan.hasEnded ? loan : loan.part());
}

/**
 * Stands for the `RefMut` to an element, and makes that only for what needs a cell and a loan of its
 * own. Most loops just read or write `value`, and so take a third of the time and leave no loans behind.
 */
class LazyElement<T> {
  declare private readonly list: List<T>;
  declare private readonly index: number;
  declare private made: RefMut<T> | undefined;

  constructor(list: List<T>, index: number) {
    this.list = list;
    this.index = index;
    this.made = undefined;
  }

  get value(): T {
    const { _cell: cell, _loan: loan } = this.list;
    if (this.made || loan.ending) return this.real().value;
    const item = cell.value[this.index];
    return !isObject(item) || cell.rules.storage.isBare ? item : this.real().value;
  }

  set value(next: T) {
    const { _cell: cell, _loan: loan } = this.list;
    if (this.made || loan.ending || isObject(next) || isObject(cell.value[this.index]))
      this.real().value = next;
    else cell.value[this.index] = next;
  }

  get _cell(): Cell<T> {
    return this.real()._cell;
  }

  get _loan(): Loan {
    return this.real()._loan;
  }

  private real(): RefMut<T> {
    return (this.made ??= referenceTo(this.list, this.index));
  }
}
// Its other methods are those of a `RefMut`, and what is made from it is one.
Object.setPrototypeOf(LazyElement.prototype, RefMut.prototype);
Object.defineProperty(LazyElement.prototype, "constructor", { value: RefMut });

/** A mutable reference to each element of a mutable slice. */
export class MutElements<T> extends Indexed<RefMut<T>> {
  declare private readonly list: List<T>;
  /** Not while each borrow is traced, nor inside another owner, whose loans have to be asked too. */
  declare private readonly isLazy: boolean;

  constructor(list: List<T>) {
    super(list._start, list._end);
    this.list = list;
    this.isLazy = !isObserved() && !(list._loan.flags & Flag.Indirect);
  }

  /** As inherited, but with type feedback of its own, which lets the engine inline it. */
  override next(): RefMut<T> | Done {
    this.check();
    return this.start < this.end ? this.at(this.start++) : DONE;
  }

  protected at(index: number): RefMut<T> {
    return this.isLazy
      ? (new LazyElement(this.list, index) as never)
      : referenceTo(this.list, index);
  }

  /** A read through the loan would end the references that it has given. */
  override check(): void {
    this.list._loan.check();
  }
}
