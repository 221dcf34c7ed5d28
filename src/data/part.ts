import type { Cell, Rules } from "../core/cell.js";

export const rulesOfPart = ({ rules }: Cell, storage = rules.storage): Rules => ({
  name: rules.name,
  storage,
  mutators: rules.mutators,
  isPart: true,
});

/** The cell of something inside the value of another: a field, an element, or a list. */
export class PartCell<T> implements Cell<T> {
  declare rules: Rules;
  declare readonly nested: boolean;
  declare epoch: number;
  /** Deep equality sees only own enumerable fields; see `Handle`. */
  declare contents: T;
  readonly #whole: Cell;
  readonly #holder: Record<PropertyKey, T>;
  readonly #key: PropertyKey;

  constructor(outer: Cell, holder: object, key: PropertyKey, rules = rulesOfPart(outer)) {
    this.rules = rules;
    this.nested = true;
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
