/** The fast path that not every runtime has. Each use has a portable path beside it. */
export const NodeBuffer = (globalThis as { Buffer?: typeof Buffer }).Buffer;
