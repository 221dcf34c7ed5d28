import { hasGetter, keysOf } from "../core/objects/properties.js";
import { STATE } from "../core/symbols.js";
import { callBare } from "./arguments.js";
import { isMutator, runUnchecked, type Invoker } from "./invoke.js";
import { isOptional, lenderFor, type Callable, type Key, type Viewed } from "./state.js";
import { refuseEnded } from "./views.js";

/** What a method needs of the view that it was taken from. */
export interface MethodSource extends Viewed {
  invokerFor(key: Key, method: Callable): Invoker<never>;
  /** Whether a call is let through although the loan has ended. */
  isExemptCall(key: Key, args: unknown[]): boolean;
}

/** Whether `method` is only there to be called: it is no constructor, and nothing was added to it. */
function isSimple(method: Callable): boolean {
  return keysOf(method).length === 2 && !("prototype" in method);
}

/** A function in place of a proxy of `method`. It is slower to make, and twice as fast to call. */
function wrapper(method: Method): Callable {
  const { bare } = method;
  // As a method it is no constructor.
  const holder: Record<string, Callable> = {
    call(this: unknown, ...args: unknown[]) {
      return method.apply(bare, this, args);
    },
  };
  return Object.defineProperties(holder.call, {
    name: { value: bare.name },
    length: { value: bare.length },
    [STATE]: { value: method },
  });
}

/** A method as seen through a view, which checks each call. It is also the handler of its proxy. */
export class Method implements ProxyHandler<Callable>, Viewed {
  declare readonly view: MethodSource;
  declare readonly key: Key;
  declare readonly bare: Callable;
  declare readonly proxy: Callable;
  /** Whether a getter gave it, and so has to be checked and run for each read. */
  declare readonly isComputed: boolean;
  declare private readonly invoker: Invoker<never>;

  constructor(view: MethodSource, key: Key, bare: Callable) {
    // A proxy looks its trap up on every use, and finds an own property soonest.
    // eslint-disable-next-line @typescript-eslint/unbound-method -- it stays on its object
    this.apply = Method.prototype.apply;
    this.view = view;
    this.key = key;
    this.bare = bare;
    this.isComputed = hasGetter(view.bare, key);
    this.invoker = view.invokerFor(key, bare);
    // An owner's view of its value lasts, and its methods are called again and again. Those of a part,
    // or of a borrow's view, are called once or twice.
    const lasts = view.loan.root && view.bare === view.cell.value;
    const isBusy = lasts && !this.isComputed && isSimple(bare);
    this.proxy = isBusy ? wrapper(this) : new Proxy(bare, this);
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
    return self === view.proxy && !view.loan.hasEnded
      ? this.invoker(view as never, method, args, key)
      : this.applyOtherwise(method, self, args);
  }

  /** A call through an ended view, with no receiver, or with another. */
  private applyOtherwise(method: Callable, self: unknown, args: unknown[]): unknown {
    const { view, key } = this;
    const { cell, loan, proxy } = view;
    const isDetached = self === undefined || self === null || self === globalThis;
    // A method that was taken off its view still belongs to it, unless the bare one would not.
    const own = self === proxy || (isDetached && !isOptional(view));
    if (loan.hasEnded) {
      if (!view.isExemptCall(key, args)) refuseEnded(loan, key);
      return own ? runUnchecked(view, method, args, key) : method.apply(self, args);
    }
    if (own) return this.invoker(view as never, method, args, key);
    const other = lenderFor(view, self) as MethodSource | undefined;
    if (other?.invokerFor && Reflect.get(other.bare, key) === method)
      return other.invokerFor(key, method)(other as never, method, args, key);
    if (!isOptional(view)) return method.apply(self, args);
    // It may be an arrow function, which needs no receiver to use its object.
    if (isDetached && isMutator(cell, key)) loan.write();
    else if (isDetached) loan.read();
    return callBare({ cell, loan, proxy, bare: self as object }, method, args);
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
