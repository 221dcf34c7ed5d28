/** How much an early stop closes. Each closes what the one before it does, and the rest goes on. */
export const enum Stop {
  /** Items that need a drop. */
  Owners,
  /** Other code's iterators that have a `return`, such as generators. */
  Iterators,
  /** The language's own helpers, which its specification finishes. */
  Helpers,
  /** All that the chain has taken over. */
  All,
}
