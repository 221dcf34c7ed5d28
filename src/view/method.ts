import { keysOf } from "../borrow/graph.js";
import { STATE } from "../borrow/symbols.js";
import { run, type Receiver, type Row } from "./kinds/rows.js";
import { stateOf, type Callable, type Key, type Viewed } from "./state.js";

/** What a method needs of the view that it was taken from. */
export interface Holder extends Receiver {
  rowFor(key: Key, method: Callable): Row;
  /** Whether the use of `key` is let through although the loan has ended. */
  excuses(key: Key): boolean;
}

const simple = new WeakMap<Callable, boolean>();

/** Whether `method` is only there to be called: it is no constructor, and nothing was added to it. */
function isSimple(method: Callable): boolean {
  if (!simple.has(method))
    simple.set(
      method,
      method.length < 4 && keysOf(method).length === 2 && !("prototype" in method),
    );
  return simple.get(method)!;
}

/**
 * A function with the name and the length of `method`'s own. It is slower to make than a proxy, and
 * three times as fast to call.
 */
function wrapper(method: Method): Callable {
  const { bare } = method;
  const { name, length } = bare;
  function call(this: unknown, ...args: unknown[]) {
    return method.apply(bare, this, args);
  }
  /* eslint-disable prefer-rest-params -- the parameters are there for their number */
  // prettier-ignore
  const holder: Record<string, Callable> =
    length === 0 ? { [name]() { return call.apply(this, arguments as never); } }
    : length === 1 ? { [name](_) { return call.apply(this, arguments as never); } }
    : length === 2 ? { [name](_, __) { return call.apply(this, arguments as never); } }
    : { [name](_, __, ___) { return call.apply(this, arguments as never); } };
  /* eslint-enable prefer-rest-params */
  const made: Callable & { [STATE]?: Method } = holder[name];
  made[STATE] = method;
  return made;
}

/** A method as seen through a view, which checks each call. It is also the handler of its proxy. */
export class Method implements ProxyHandler<Callable>, Viewed {
  declare readonly view: Holder;
  declare readonly key: Key;
  declare readonly bare: Callable;
  declare readonly proxy: Callable;
  /** The method that was taken from the same view before this one. */
  declare readonly next: Method | undefined;
  declare private readonly row: Row;

  constructor(view: Holder, key: Key, bare: Callable, next: Method | undefined) {
    // A proxy looks its trap up on every use, and finds an own property soonest.
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it stays on its object
    this.apply = Method.prototype.apply;
    this.view = view;
    this.key = key;
    this.bare = bare;
    this.next = next;
    this.row = view.rowFor(key, bare);
    // The methods of the value itself are called again and again, and those of its parts once or twice.
    const busy = view.bare === view.cell.value && isSimple(bare);
    this.proxy = busy ? wrapper(this) : new Proxy(bare, this);
  }

  get cell() {
    return this.view.cell;
  }

  get loan() {
    return this.view.loan;
  }

  get(method: Callable, key: Key): unknown {
    return key === STATE ? this : Reflect.get(method, key);
  }

  apply(method: Callable, self: unknown, args: unknown[]): unknown {
    const { view, key } = this;
    // A method that was taken off its view still belongs to it.
    const own = self === view.proxy || self === undefined || self === null || self === globalThis;
    if (view.loan.over && view.excuses(key))
      return own ? run(view, method, args) : method.apply(self, args);
    if (own) return this.row(view, method, args, key);
    view.loan.check();
    const other = stateOf(self) as Holder | undefined;
    return other?.rowFor && Reflect.get(other.bare, key) === method
      ? other.rowFor(key, method)(other, method, args, key)
      : method.apply(self, args);
  }

  construct(method: Callable, args: unknown[], type: object): object {
    this.view.loan.read();
    return Reflect.construct(
      method,
      args,
      (type === this.proxy ? method : type) as Callable,
    ) as object;
  }
}
