const FIRST_SWEEP = 256;

/** A set that forgets what is over each time that it has doubled, so that this takes linear time in all. */
export class SweptSet<T> extends Set<T> {
  readonly #isOver: (item: T) => unknown;
  #sweepAt = FIRST_SWEEP;

  constructor(isOver: (item: T) => unknown) {
    super();
    this.#isOver = isOver;
  }

  override add(item: T): this {
    if (this.size >= this.#sweepAt) this.sweep();
    return super.add(item);
  }

  sweep(): void {
    this.#sweepAt = Infinity;
    for (const item of this) if (this.#isOver(item)) this.delete(item);
    this.#sweepAt = FIRST_SWEEP + 2 * this.size;
  }
}

export const weakSet = <T extends object>() => new SweptSet<WeakRef<T>>((weak) => !weak.deref());
