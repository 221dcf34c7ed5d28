/** The key under which an owner's type names its read-only form. Absent at run time. */
export declare const sharedForm: unique symbol;

/** The key under which a read-only date or block of bytes names its full type. Absent at run time. */
export declare const bareForm: unique symbol;

/** The type of the object behind a view of type `T`, as far as that can be told. */
export type Bare<T> = T extends { readonly [bareForm]?: infer Full }
  ? typeof bareForm extends keyof T
    ? Full
    : T
  : T;

type BytesMutator =
  "set" | "fill" | "sort" | "reverse" | "copyWithin" | `${"set" | "write" | "swap"}${string}`;

type Members<T> = { readonly [K in keyof T]: DeepReadonly<T[K]> };

/** A subclass keeps what it adds. A look-alike, such as `URLSearchParams`, is an ordinary class. */
type Container<T, BuiltIn, Shared> = keyof T extends keyof BuiltIn
  ? Shared
  : T extends BuiltIn
    ? Shared & Members<Omit<T, keyof BuiltIn>>
    : Members<T>;

// `List` and `Instance` test `U`, a second name for `T`. With `T` itself on the right of an
// `extends`, TypeScript would no longer take `Ref<T>` for covariant.

/** A written-out array or tuple type is worked out lazily, and so may be recursive. */
type List<T, Item> = T extends infer U
  ? Item[] extends U
    ? readonly DeepReadonly<Item>[]
    : [U, keyof U] extends [readonly [infer A, infer B], keyof [0, 0]]
      ? readonly [DeepReadonly<A>, DeepReadonly<B>]
      : [U, keyof U] extends [readonly [infer A, infer B, infer C], keyof [0, 0, 0]]
        ? readonly [DeepReadonly<A>, DeepReadonly<B>, DeepReadonly<C>]
        : Members<T>
  : never;

export type Same<A, B> =
  (<U>() => U extends A ? 1 : 2) extends <U>() => U extends B ? 1 : 2 ? true : false;

/** The members of `T` that a shared borrow has to change: all but methods and read-only primitives. */
type Writable<T> = {
  [K in keyof T]-?: NonNullable<T[K]> extends (...args: never[]) => unknown
    ? never
    : [Extract<T[K], object>, Same<Pick<T, K>, Readonly<Pick<T, K>>>] extends [never, true]
      ? never
      : K;
}[keyof T];

/** No mapped type has a class's private members, so a class with nothing to protect stays itself. */
type Instance<T> = T extends infer U
  ? Pick<U, keyof U> extends U
    ? Members<T>
    : [Writable<U>] extends [never]
      ? T
      : Members<T>
  : never;

/**
 * `T` as a shared borrow sees it: read-only at every depth, and without the mutating methods of
 * built-in containers and nested owners.
 *
 * @rust `&T`
 * @group Borrowing
 */
export type DeepReadonly<T> = ReadonlyForm<T> | WhileGeneric<T>;

/** `never` while `T` is a type parameter, which has no known keys, and else the keys of `T`. */
type KnownKeys<T> = T extends infer U ? keyof U : never;

/**
 * `T` while it is a type parameter, and `never` once it is known and has anything to protect. It lets
 * generic code give a `T` where a `DeepReadonly<T>` is wanted, and never the other way round.
 */
export type WhileGeneric<T> = [KnownKeys<T>] extends [never] ? T : never;

type ReadonlyForm<T> = T extends string | number | boolean | bigint | symbol | null | undefined
  ? T
  : T extends { readonly [sharedForm]: infer Shared }
    ? Shared
    : T extends ((...args: never[]) => unknown) | Promise<unknown> | RegExp
      ? T
      : T extends ReadonlyMap<infer K, infer V>
        ? Container<T, Map<K, V>, ReadonlyMap<DeepReadonly<K>, DeepReadonly<V>>>
        : T extends ReadonlySet<infer V>
          ? Container<T, Set<V>, ReadonlySet<DeepReadonly<V>>>
          : T extends Date | ArrayBufferView
            ? { readonly [K in keyof T as Exclude<K, BytesMutator>]: T[K] } & {
                readonly [bareForm]?: T;
              }
            : T extends readonly (infer Item)[]
              ? List<T, Item>
              : T extends object
                ? Instance<T>
                : T;
