/** The keys of all the methods that `value` inherits. */
export function methodsOf(value) {
  const keys = new Set();
  for (let holder = Object.getPrototypeOf(value); holder; holder = Object.getPrototypeOf(holder)) {
    for (const key of Reflect.ownKeys(holder)) {
      if (typeof Reflect.getOwnPropertyDescriptor(holder, key).value === "function") keys.add(key);
    }
  }
  keys.delete("constructor");
  return [...keys];
}
