// Ordinary generic helpers. Each `@ts-expect-error` is a write through a shared borrow.
import { expectTypeOf } from "expect-type";
import {
  RustString,
  Str,
  Vec,
  type DeepReadonly,
  type Iter,
  type Owned,
  type Ref,
  type RefMut,
  type Slice,
  type SliceMut,
  type VecMut,
} from "ownership-ts";

const read = <T>(reference: Ref<T>): DeepReadonly<T> => reference.value;
export const fromMut = <T>(mutable: RefMut<T>) => read<T>(mutable);
export const fromOwner = <T>(owner: Owned<T>): Ref<T> => owner;
export const fromList = <T>(owner: Owned<T[]>): Ref<T[]> => owner;
export const fromRecord = <T extends { id: number }>(
  owner: RefMut<{ item: T }>,
): Ref<{ item: T }> => owner;
export const fromVec = <T>(list: VecMut<T>, part: SliceMut<T>): Slice<T>[] => [list, part];

export const lookUp = <K, V>(map: Ref<Map<K, V>>, key: K): DeepReadonly<V> | undefined =>
  map.value.get(key);
export const isIn = <T>(set: Ref<Set<T>>, list: Ref<T[]>, item: T) =>
  set.value.has(item) || list.value.includes(item);
export const orElse = <T>(items: Slice<T>, fallback: T): DeepReadonly<T> =>
  items.first() ?? fallback;
export const idOf = <T extends { id: number }>(item: Ref<T>): number => item.value.id;
export const copyOf = <T>(item: Ref<T>): Owned<T> => item.clone();
export const valueOf = <T>(item: Ref<T>): T => item.clone().intoInner();

export function copyAll<T>(items: Slice<T>, out: VecMut<T>): Vec<T> {
  for (const item of items) out.push(item);
  out.extend(items);
  out.extend(items.iter().rev());
  out.insert(0, items.index(0));
  out.set(0, items.index(1));
  return items.iter().filter(Boolean).collect(Vec);
}
export const clones = <T>(items: Slice<T>): T[] => items.iter().cloned().toArray();

export function writes<T extends { id: number; tags: string[] }, K>(
  item: Ref<T>,
  map: Ref<Map<K, T>>,
  change: (item: T) => void,
  key: K,
  value: T,
) {
  // @ts-expect-error: a field
  item.value.id = 1;
  // @ts-expect-error: a nested list
  item.value.tags.length = 0;
  // @ts-expect-error: the function may write
  change(item.value);
  // @ts-expect-error: the whole
  item.value = value;
  // @ts-expect-error: a map's value
  map.value.get(key)!.id = 1;
  expectTypeOf(map.value).not.toHaveProperty("set");
}

export function text(
  words: Vec<Str>,
  names: Vec<string>,
  line: Str,
  rows: Vec<{ tags: string[] }>,
) {
  expectTypeOf([
    words.contains("the"),
    words.startsWith(["the"]),
    names.contains(line),
  ]).toEqualTypeOf<boolean[]>();
  expectTypeOf(names.index(line.parse("usize"))).toEqualTypeOf<string>();
  expectTypeOf(line.chars().rev().collect(RustString)).toEqualTypeOf<RustString>();
  expectTypeOf(line.split(" ").collect(Vec)).toEqualTypeOf<Vec<Str>>();
  expectTypeOf(line.bytes().enumerate().toArray()).toEqualTypeOf<[number, number][]>();
  expectTypeOf(line.bytes().sum()).toEqualTypeOf<number>();
  expectTypeOf(rows.iter().collect(Vec)).toEqualTypeOf<Vec<{ tags: string[] }>>();
  expectTypeOf(line.lines()).toExtend<IterableIterator<Str>>();
  expectTypeOf(names.iter()).toExtend<Iter<string>>();
  expectTypeOf([line.clone(), words.slice().clone()] as const).toEqualTypeOf<
    readonly [RustString, Vec<Str>]
  >();
  // @ts-expect-error: a number is no text
  words.contains(1);
  // @ts-expect-error: an item is read-only
  rows.iter().forEach((row) => (row.tags = []));
}
