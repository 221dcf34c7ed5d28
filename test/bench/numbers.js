/** Whole numbers below a bound, the same in every run. */
export function numbers(seed) {
  return (below) => ((seed = (Math.imul(seed, 1664525) + 1013904223) | 0) >>> 8) % below;
}
