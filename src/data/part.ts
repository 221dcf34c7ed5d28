import type { Cell, Rules } from "../core/cell.js";

/** The cell of something inside the value of another: a field, an element, or a list. */
export class PartCell<T> implements Cell<T> {
  rules: Rules;
  readonly nested = true;
  declare epoch: number;
  /** Deep equality sees only own enumerable fields; see `Handle`. */
  contents: T;
  readonly #whole: Cell;
  readonly #holder: Record<PropertyKey, T>;
  readonly #key: PropertyKey;

  constructor(outer: Cell, holder: object, key: PropertyKey, storage = outer.rules.storage) {
    this.rules = { name: outer.rules.name, storage, mutators: outer.rules.mutators, isPart: true };
    this.#whole = outer.whole;
    this.#holder = holder as Record<PropertyKey, T>;
    this.#key = key;
    this.contents = this.value;
  }

  get whole(): Cell {
    return this.#whole;
  }

  get place(): [holder: object, key: PropertyKey] {
    return [this.#holder, this.#key];
  }

  get value(): T {
    return this.#holder[this.#key];
  }

  set value(next: T) {
    this.contents = this.#holder[this.#key] = next;
  }
}
