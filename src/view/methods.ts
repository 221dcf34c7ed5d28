import { eachChild, type Kind } from "../borrow/graph.js";
import { Borrowed, mapped } from "../borrow/iterator.js";
import { runSteps, type Step } from "../borrow/steps.js";
import { MUTATING } from "./mutating.js";
import { stateOf, unwrap, type Viewed } from "./registry.js";
import { admit, moveIn, planOverwrite } from "./store.js";

type Method = (...args: unknown[]) => unknown;

/** What a call needs of the view that the method was taken from. */
interface Receiver extends Viewed {
  readonly kind: Kind;
  wrap(value: unknown): unknown;
  access(key: string | symbol): boolean;
}

const CALLING = /^(every|filter|find.*|forEach|map|reduce.*|some|sort|toSorted)$/;
const ITERATING = /^(keys|values|entries|Symbol\(Symbol.iterator\))$/;

/** Calls `method`, which was found under `key`, as the one access that it is. */
export function callMethod(
  view: Receiver,
  key: string | symbol,
  method: Method,
  args: unknown[],
): unknown {
  const { kind, bare, cell, loan, proxy } = view;
  const name = String(key);
  // What a subclass adds to a built-in is a class's method like any other.
  const builtIn =
    kind === "Bytes" ||
    (kind !== "Object" && kind !== "Instance" && key in globalThis[kind].prototype);
  let writes = builtIn && MUTATING.test(name);
  if (writes) loan.write();
  else writes = view.access(key);

  // These work on any object, so the traps see all that they do.
  if (
    kind === "Object" ||
    (kind === "Array" && builtIn && !writes && !/^includes|ndexOf$/.test(name))
  ) {
    return method.apply(proxy, args);
  }

  if (kind === "Bytes" && name === "copy") stateOf(args[0])?.loan.write();
  const stores = writes && name !== "delete";
  // A key is found by its identity, and a class's method may need the very object too.
  if (!builtIn || kind === "Bytes") args = args.map(unwrap);
  else if (kind === "Map" || kind === "Set") args = args.map((arg, at) => (at ? arg : unwrap(arg)));
  args = stores ? admit(cell, args) : args.map(unwrap);
  const [first] = args;
  if (builtIn && typeof first === "function" && CALLING.test(name)) {
    args[0] = function (this: unknown, ...items: unknown[]) {
      loan.read();
      return (first as Method).apply(
        this,
        items.map((item) => view.wrap(item)),
      );
    };
  }
  const drops = builtIn && writes ? planRemoval(view, name, args) : [];
  // A frozen array is about to refuse the write, which must leave the owners where they are.
  const moves = stores && !(kind === "Array" && !Object.isExtensible(bare));
  const result = method.apply(bare, moves ? args.map(moveIn) : args);
  runSteps(drops);

  if (result === bare) return proxy;
  if (!builtIn || (writes && !name.startsWith("get"))) return result;
  if (ITERATING.test(name)) {
    const pairs = name === "entries" || (kind === "Map" && key === Symbol.iterator);
    const wrap = (item: unknown) => view.wrap(item);
    return new Borrowed(
      loan,
      mapped(result as unknown[], pairs ? (pair) => (pair as unknown[]).map(wrap) : wrap),
    );
  }
  // Most methods of typed arrays return a copy, but `subarray` and its like share the memory.
  const fresh =
    kind === "Bytes" &&
    (result as Partial<Uint8Array> | undefined)?.buffer !== (bare as Uint8Array).buffer;
  return fresh ? result : view.wrap(result);
}

/** Plans the drop of the owners that a map or set is about to discard. */
function planRemoval(
  { kind, cell, bare }: Receiver,
  name: string,
  args: unknown[],
): Iterable<Step> {
  if (name === "clear") {
    const all: unknown[] = [];
    eachChild(bare, (child) => all.push(child));
    return planOverwrite(cell, bare, all, () => true);
  }
  const [key, value] = args;
  const entries = bare as Map<unknown, unknown>;
  if (!((kind === "Map" && name === "set") || name === "delete") || !entries.has(key)) return [];
  return planOverwrite(
    cell,
    bare,
    kind === "Map" ? entries.get(key) : key,
    (other) => other === key,
    value,
  );
}
