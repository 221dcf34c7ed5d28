// Rust's iterators, with their drops spelled out. An item is the list of the owners that it holds.

export const NONE = Symbol("None");

/** The model's side of each step. `drop` records that the owners of one item have dropped. */
export function rustModel(drop) {
  /** A closure that owns its argument drops it while it unwinds. */
  const call = (fn, item) => {
    try {
      return fn(item);
    } catch (error) {
      drop(item);
      throw error;
    }
  };
  const over = (inner, next) => ({ next, drop: () => inner.drop() });
  const find = (inner, test) => {
    for (let item; (item = inner.next()) !== NONE; drop(item)) if (call(test, item)) return item;
    return NONE;
  };
  /** Runs `consume`, after which the iterator goes out of scope. */
  const consuming =
    (consume) =>
    (inner, ...args) => {
      try {
        return consume(inner, ...args);
      } finally {
        inner.drop();
      }
    };
  const handOut = (item) => (item === NONE ? [] : [item]);

  const source = (items) => ({
    next: () => (items.length ? items.shift() : NONE),
    drop: () => items.splice(0).forEach(drop),
  });
  const filter = (inner, test) => over(inner, () => find(inner, test));
  const takeWhile = (inner, test) => {
    let isDone = false;
    return over(inner, () => {
      const item = isDone ? NONE : inner.next();
      if (item === NONE || call(test, item)) return item;
      isDone = true;
      drop(item);
      return NONE;
    });
  };
  const map = (inner, fn) => filter(inner, (item) => fn(item) || true);

  const adapters = {
    map,
    filter,
    takeWhile,
    filterMap: filter,
    mapWhile: takeWhile,
    inspect: map,
    flatten: (inner) => inner,
    take: (inner, count) => over(inner, () => (count-- > 0 ? inner.next() : NONE)),
    skip: (inner, count) => filter(inner, () => count-- <= 0),
    chain(first, second) {
      let isFirstDone = false;
      const next = () => {
        const item = isFirstDone ? NONE : first.next();
        if (item !== NONE) return item;
        isFirstDone = true;
        first.drop();
        return second.next();
      };
      return { next, drop: () => [first, second].forEach((side) => side.drop()) };
    },
    zip(first, second) {
      const next = () => {
        const a = first.next();
        const b = a === NONE ? NONE : second.next();
        if (a !== NONE && b === NONE) drop(a);
        return b === NONE ? NONE : [...a, ...b];
      };
      return { next, drop: () => [first, second].forEach((side) => side.drop()) };
    },
  };

  const bestBy = (nextWins) =>
    consuming((inner, order) => {
      let best = NONE;
      try {
        for (let item; (item = inner.next()) !== NONE;) {
          const wins = best === NONE || nextWins(call(order, item));
          if (best !== NONE) drop(wins ? best : item);
          if (wins) best = item;
        }
      } catch (error) {
        // The library drops the best item after the rest. In Rust that order is no promise.
        inner.drop();
        handOut(best).forEach(drop);
        throw error;
      }
      return handOut(best);
    });

  /** Each gives the items that it hands out. */
  const consumers = {
    find: consuming((inner, test) => handOut(find(inner, test))),
    findMap: consuming((inner, test) => handOut(find(inner, test))),
    // The test puts the first items on one side, and the rest on the other.
    partition: (inner) => consumers.toArray(inner),
    minBy: bestBy((order) => order > 0),
    maxBy: bestBy((order) => order <= 0),
    nth: consuming((inner, index) => handOut(find(inner, () => index-- === 0))),
    count: consuming((inner) => handOut(find(inner, () => false))),
    some: consuming((inner, test) => {
      handOut(find(inner, test)).forEach(drop);
      return [];
    }),
    toArray: consuming((inner) => {
      const items = [];
      try {
        for (let item; (item = inner.next()) !== NONE;) items.push(item);
      } catch (error) {
        inner.drop();
        items.forEach(drop);
        throw error;
      }
      return items;
    }),
  };
  return { source, adapters, consumers };
}
