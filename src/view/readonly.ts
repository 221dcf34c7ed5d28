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

/**
 * `T` as a shared borrow sees it: read-only at every depth, and without the mutating methods of
 * built-in containers and nested owners.
 *
 * @rust `&T`
 * @group Borrowing
 */
export type DeepReadonly<T> = T extends
  string | number | boolean | bigint | symbol | null | undefined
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
            : T extends object
              ? { readonly [K in keyof T]: DeepReadonly<T[K]> }
              : T;
