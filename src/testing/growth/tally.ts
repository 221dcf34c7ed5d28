/** A map of numbers that lives outside the heap, so that the next snapshot does not have to hold it. */
export class Tally {
  readonly #keys: Float64Array;
  readonly #values: Float64Array;

  /** It takes up to `most` keys, none of which is 0. */
  constructor(most: number) {
    this.#keys = new Float64Array(Math.ceil(most * 1.25) + 1);
    this.#values = new Float64Array(this.#keys.length);
  }

  #indexOf(key: number): number {
    const keys = this.#keys;
    let at = (Math.imul(key ^ (key / 2 ** 21), 0x9e3779b1) >>> 0) % keys.length;
    while (keys[at] && keys[at] !== key) at = (at + 1) % keys.length;
    return at;
  }

  get(key: number): number | undefined {
    const at = this.#indexOf(key);
    return this.#keys[at] ? this.#values[at] : undefined;
  }

  set(key: number, value: number): void {
    const at = this.#indexOf(key);
    this.#keys[at] = key;
    this.#values[at] = value;
  }
}
