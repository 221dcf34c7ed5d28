// A program lasts as long as its timers, as in Node.

const pending = new Set<unknown>();
const later = setTimeout.bind(globalThis);

for (const kind of ["Timeout", "Interval"] as const) {
  const set = globalThis[`set${kind}`] as (callback: () => void, delay?: number) => number;
  const clear = globalThis[`clear${kind}`];
  Object.assign(globalThis, {
    [`set${kind}`](callback: (...args: unknown[]) => void, delay?: number, ...args: unknown[]) {
      const id = set(() => {
        if (kind === "Timeout") pending.delete(id);
        callback(...args);
      }, delay);
      pending.add(id);
      return id;
    },
    [`clear${kind}`](id: number) {
      pending.delete(id);
      clear(id);
    },
  });
}

/** Resolves once no timer is left, and the browser has had time to report lost rejections. */
export async function idle(): Promise<void> {
  for (let quiet = 0; quiet < 2; quiet = pending.size ? 0 : quiet + 1)
    await new Promise((resolve) => later(resolve, 4));
}
