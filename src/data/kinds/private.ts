/**
 * Whether a class's field holds its private state or a native handle, which the runtime may be given
 * and may abort on if it is a proxy. A handle's class is native, and is not one of the globals.
 */
export function isPrivate(key: string | symbol, value: object): boolean {
  if (typeof key === "symbol" || key[0] === "_") return true;
  const type: unknown = typeof value === "object" && Reflect.getPrototypeOf(value)?.constructor;
  return (
    typeof type === "function" &&
    !(type.name in globalThis) &&
    Function.prototype.toString.call(type).endsWith("[native code] }")
  );
}
