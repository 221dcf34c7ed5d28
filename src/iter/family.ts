// `Iter` and `Vec` name each other, so the classes stand together in `slice/handles.ts`. Their methods
// are written apart from them, and get their types through the parameter that is described here.

/** The classes, as types that depend on `item` and `clone`. */
export interface Family {
  item: unknown;
  clone: unknown;
  iter: unknown;
  peekable: unknown;
  intoIter: unknown;
  chunksExact: unknown;
  vec: unknown;
  vecClass: unknown;
}

/** The class `Name` of the family `F`, with items of type `T` whose clones are of type `Clone`. */
export type Of<F extends Family, Name extends keyof Family, T, Clone = T> = (F & {
  item: T;
  clone: Clone;
})[Name];

export type IterOf<F extends Family, T, Clone = T> = Of<F, "iter", T, Clone>;
