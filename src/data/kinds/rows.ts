// What a method of a built-in can do. Each table in this folder gives one such row for each method.
import { foundOnlyByView } from "../../errors/optional-views.js";
import { run, type Invoker } from "../../view/invoke.js";
import { lenderOf, unwrapFor, type Callable, type Key, type Viewed } from "../../view/state.js";
import { Borrowed, mapped } from "../iterator.js";

/** What a row needs of the view that its method is called on. */
export interface Receiver extends Viewed {
  /** A thing inside this object, as seen through the same loan. */
  wrap(value: unknown): unknown;
  /** As `wrap`, for an object that was made just now and is not worth remembering. */
  wrapNew(value: object): object;
}

export type Row = Invoker<Receiver>;

export type Table = ReadonlyMap<Key, Row>;

/** A table, from each row with the methods that have it. Names are separated by white space. */
export const table = (...rows: [Row, ...Key[]][]): Table =>
  new Map(
    rows.flatMap(([row, ...names]) =>
      names
        .flatMap<Key>((name) => (typeof name === "string" ? name.split(/\s+/) : name))
        .map((key) => [key, row]),
    ),
  );

/** Works on any object, so it runs on the view, whose traps see all that it does. */
export const generic: Row = ({ loan, proxy }, method, args) => {
  loan.read();
  return method.apply(proxy, args);
};

function runUnwrapped(view: Receiver, method: Callable, args: unknown[]): unknown {
  return run(
    view,
    method,
    args.map((arg) => unwrapFor(view, arg)),
  );
}

/**
 * What `view` is to look for in place of `given`. Bare data cannot find its own element by another
 * handle's view of it, which plain JavaScript would find. So an optional view refuses that.
 */
export function sought(view: Receiver, given: unknown, has: (item: unknown) => boolean): unknown {
  const item = unwrapFor(view, given);
  const bare = lenderOf(item)?.bare;
  if (bare && has(bare) && !has(item)) throw foundOnlyByView(view.loan.name);
  return item;
}

/** Gives a primitive or a copy. */
export const reads: Row = (view, method, args) => {
  view.loan.read();
  return runUnwrapped(view, method, args);
};

/** Changes the object, and neither stores nor removes anything that could hold an owner. */
export const writes: Row = (view, method, args) => {
  view.loan.write();
  return runUnwrapped(view, method, args);
};

/** As `row`, and its callback gets views. The first `skipped` arguments of that are the caller's own. */
export const callsBack =
  (row: Row, skipped = 0): Row =>
  (view, method, [callback, ...rest], key) => {
    if (typeof callback !== "function") return row(view, method, [callback], key);
    function checked(this: unknown, ...items: unknown[]) {
      view.loan.read();
      return (callback as Callable).apply(
        this,
        items.map((item, at) => (at < skipped ? item : view.wrap(item))),
      );
    }
    return row(view, () => method.call(view.bare, checked, ...rest), [], key);
  };

const iterating =
  (wrap: (view: Receiver, item: unknown) => unknown): Row =>
  (view, method, args, key) =>
    new Borrowed(
      view.loan,
      mapped(reads(view, method, args, key) as unknown[], (item) => wrap(view, item)),
    );

export const iterates = iterating((view, item) => view.wrap(item));
export const iteratesPairs = iterating((view, pair) =>
  (pair as unknown[]).map((item) => view.wrap(item)),
);

/** The methods of `Object.prototype`, which every kind inherits. */
export const OBJECT_ROWS: [Row, ...Key[]] = [
  generic,
  `hasOwnProperty isPrototypeOf propertyIsEnumerable toLocaleString toString valueOf
  __defineGetter__ __defineSetter__ __lookupGetter__ __lookupSetter__`,
];
