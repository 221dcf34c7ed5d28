import type { ownershipBrand } from "../core/handle.js";
import type { Bare, Same, WhileGeneric } from "../view/readonly.js";

/** `T` without what a shared borrow has made read-only. */
type Thawed<T> = T extends string | number | boolean | bigint | symbol | null | undefined
  ? T
  : T extends { readonly [ownershipBrand]: unknown }
    ? T extends { state: unknown; clone(): infer Owner }
      ? Owner
      : T
    : T extends ((...args: never[]) => unknown) | Promise<unknown> | RegExp
      ? T
      : T extends ReadonlyMap<infer K, infer V>
        ? Map<Thawed<K>, Thawed<V>>
        : T extends ReadonlySet<infer V>
          ? Set<Thawed<V>>
          : T extends readonly unknown[]
            ? ThawedList<T>
            : Bare<T> extends Date | ArrayBufferView
              ? Bare<T>
              : { -readonly [K in keyof T]: Thawed<T[K]> };

/** A written-out array type is worked out lazily, and so may be recursive. */
type ThawedList<T extends readonly unknown[]> = T[number][] extends T
  ? Thawed<T[number]>[]
  : { -readonly [K in keyof T]: Thawed<T[K]> };

/**
 * The type of a clone of a `T` that may be borrowed. It is `T` itself if that has nothing read-only, or
 * is a type parameter.
 */
export type CloneOf<T> = Unchanged<T, Thawed<T>> | WhileGeneric<T>;

type Unchanged<T, Changed> = unknown extends T
  ? T
  : Same<T, Changed> extends true
    ? T
    : [Changed] extends [infer Narrower extends T]
      ? Narrower
      : T;
