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
