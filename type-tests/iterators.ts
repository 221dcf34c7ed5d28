import { expectTypeOf } from "expect-type";
import { Char, Iter, range, RustString, Str, Vec, type Slice } from "ownership-ts";

interface Row {
  id: number;
}
declare const rows: Vec<Row>;
const words = Str.from("a b").split(" ");

expectTypeOf(range(0, 3)).toEqualTypeOf<Iter<number>>();
expectTypeOf(range(0n, 3n).product()).toEqualTypeOf<bigint | 1>();
expectTypeOf(Iter.from(new Map([["a", 1]])).toArray()).toEqualTypeOf<[string, number][]>();
expectTypeOf(Iter.from(rows).copied().toArray()).toEqualTypeOf<Row[]>();

expectTypeOf(words.filterMap((word) => word.find("a"))).toEqualTypeOf<Iter<number>>();
expectTypeOf(words.mapWhile((word) => word.stripPrefix("a"))).toEqualTypeOf<Iter<Str>>();
expectTypeOf(words.findMap((word) => word.find("a"))).toEqualTypeOf<number | undefined>();
expectTypeOf(words.inspect(String).cycle()).toEqualTypeOf<Iter<Str>>();
expectTypeOf(words.maxBy((a, b) => a.compare(b))).toEqualTypeOf<Str | undefined>();
expectTypeOf(words.peekable().nextIf((word) => word.isEmpty())).toEqualTypeOf<Str | undefined>();

expectTypeOf(Vec.of([1], [2]).iter().flatten().toArray()).toEqualTypeOf<number[]>();
expectTypeOf(Vec.of(Vec.of(RustString.new())).intoIter().flatten().toArray()).toEqualTypeOf<
  RustString[]
>();
// @ts-expect-error -- a number has no items
range(0, 3).flatten();

expectTypeOf(rows.iter().partition((row) => row.id > 1)).toEqualTypeOf<[Vec<Row>, Vec<Row>]>();
expectTypeOf(rows.iter().enumerate().unzip()).toEqualTypeOf<[Vec<number>, Vec<Row>]>();
expectTypeOf(
  range(0, 3)
    .map((n) => [n, n])
    .unzip(),
).toEqualTypeOf<[Vec<number>, Vec<number>]>();
expectTypeOf(words.zip(range(0, 9)).collect(Map)).toEqualTypeOf<Map<string, number>>();
expectTypeOf(rows.iter().collect(Set)).toEqualTypeOf<Set<Row>>();
// @ts-expect-error -- a map takes pairs
range(0, 3).collect(Map);

expectTypeOf(rows.chunksExact(2).remainder()).toEqualTypeOf<Slice<Row>>();
expectTypeOf(Vec.of([1], [2]).join(0)).toEqualTypeOf<Vec<number>>();
expectTypeOf(Vec.of([1], [2]).join(Vec.of(0))).toEqualTypeOf<Vec<number>>();
expectTypeOf(Vec.of("a").join(Str.from("-"))).toEqualTypeOf<string>();

expectTypeOf(Char.fromU32(97)).toEqualTypeOf<Char | undefined>();
expectTypeOf(Str.from("1").chars().filter(Char.isDigit).filterMap(Char.toDigit)).toEqualTypeOf<
  Iter<number>
>();
Str.from("1").trimMatches(Char.isDigit);

export const widened: Iter<{ id: number | string }> = rows.intoIter();

// An array literal that a callback gives is a tuple.
const numbers = range(0, 3);
expectTypeOf(numbers.map((n) => [n, "x"]).collect(Map)).toEqualTypeOf<Map<number, string>>();
expectTypeOf(numbers.filterMap((n) => (n ? [n, "x"] : undefined)).collect(Map)).toEqualTypeOf<
  Map<number, string>
>();
expectTypeOf(numbers.flatMap((n) => [[`${n}`, n]]).collect(Map)).toEqualTypeOf<
  Map<string, number>
>();
expectTypeOf(numbers.map((n) => [n, "x"]).unzip()).toEqualTypeOf<[Vec<number>, Vec<string>]>();
expectTypeOf(numbers.flatMap((n) => [n, n])).toEqualTypeOf<Iter<number>>();
expectTypeOf(numbers.map(() => "x")).toEqualTypeOf<Iter<string>>();
export const grid: Vec<number[]> = numbers.map((n) => [n, n, n]).collect(Vec);
export const fixed: Vec<readonly [number, 1]> = numbers.map((n) => [n, 1] as const).collect(Vec);
// @ts-expect-error -- the items are no strings
export const wrong: Vec<string> = numbers.collect(Vec);

// A clone is not read-only, whatever has come before it.
interface Tree {
  name: RustString;
  at: Date;
  pair: [number, string[]];
  seen: Map<string, Set<Row>>;
  children: Tree[];
}
declare const trees: Vec<{ tree: Tree; row?: Row }>;
const tree: Tree = trees
  .iter()
  .map((each) => each.tree)
  .cloned()
  .toArray()[0];
tree.children.push(tree);
const ofRows = trees.iter().filterMap((each) => each.row);
ofRows.cloned().toArray()[0].id = 1;
ofRows.collect(Vec).indexMut(0).value.id = 1;
rows.iter().zip(rows).cloned().toArray()[0][1].id = 1;
declare const optional: Vec<Row | undefined>;
const present = optional.iter().filter((row) => row !== undefined);
present.cloned().toArray()[0].id = 1;
// @ts-expect-error -- before the clone it is borrowed
present.toArray()[0].id = 1;

export function generic<T, U>(items: Iter<T>, fn: (item: T) => U) {
  const mapped: Iter<U> = items.map(fn);
  const cloned: U[] = items.map(fn).cloned().toArray();
  const collected = items.map(fn).collect(Vec);
  const list: Vec<U> = collected;
  const zipped: Iter<[T, U]> = items.zip(cloned);
  return [mapped, list, zipped];
}

expectTypeOf(Vec.of(RustString.new()).index(0).asStr()).toEqualTypeOf<Str>();
expectTypeOf(Vec.of(Vec.of(1)).index(0).asSlice()).toEqualTypeOf<Slice<number>>();
// @ts-expect-error -- characters have no sum
Str.from("1").chars().sum();
// @ts-expect-error -- nor have slices a product
words.product();

expectTypeOf(numbers.nextBack()).toEqualTypeOf<IteratorResult<number, undefined>>();
expectTypeOf(rows.iter().byRef().cloned().toArray()).toEqualTypeOf<Row[]>();
expectTypeOf(numbers.collect(Vec, { views: "debug" })).toEqualTypeOf<Vec<number>>();
numbers.partition((n) => n > 1, { views: "debug" });
numbers.enumerate().unzip({ views: "debug" });
