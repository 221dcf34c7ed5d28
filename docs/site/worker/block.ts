/** The `using` declarations of one block. */
export class Block {
  readonly #pending: { dispose: () => unknown; awaits: boolean }[] = [];
  #failure?: { error: unknown };

  use(value: (Partial<Disposable> & Partial<AsyncDisposable>) | null | undefined, awaits: boolean) {
    if (value === null || value === undefined) return this;
    const method = (awaits && value[Symbol.asyncDispose]) || value[Symbol.dispose];
    if (typeof method !== "function") throw new TypeError("this value is not disposable");
    this.#pending.push({ dispose: () => method.call(value), awaits });
    return this;
  }

  fail(error: unknown): void {
    const chained = this.#failure && {
      name: "SuppressedError",
      error,
      suppressed: this.#failure.error,
    };
    this.#failure = { error: chained ? Object.assign(new Error(), chained) : error };
  }

  /** Disposes in reverse order, and gives a promise if any of that has to be awaited. */
  end(): Promise<void> | undefined {
    for (let next; (next = this.#pending.pop());) {
      try {
        const result = next.dispose();
        if (!next.awaits) continue;
        return Promise.resolve(result)
          .catch((error) => this.fail(error))
          .then(() => this.end());
      } catch (error) {
        this.fail(error);
      }
    }
    if (this.#failure) throw this.#failure.error;
  }
}
