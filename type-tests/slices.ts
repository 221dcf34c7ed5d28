import { expectTypeOf } from "expect-type";
import { format, own, RustString, Slice, SliceMut, Str, Vec } from "ownership-ts";
import type { Char, Guard, RefMut, StringMut, StrLike, VecMut } from "ownership-ts";

export function lists(list: Vec<number>) {
  expectTypeOf(list.borrow(1)).toEqualTypeOf<Guard<Slice<number>>>();
  expectTypeOf(list.borrowMut()).toEqualTypeOf<Guard<VecMut<number>>>();
  expectTypeOf(list.borrowMut(0, 1)).toEqualTypeOf<Guard<SliceMut<number>>>();
  expectTypeOf([...list.iterMut()]).toEqualTypeOf<RefMut<number>[]>();
  expectTypeOf(list.get(0)).toEqualTypeOf<number | undefined>();
  expectTypeOf(Vec.from(new Map([["a", 1]]))).toEqualTypeOf<Vec<[string, number]>>();
  expectTypeOf(Slice.from(new Uint8Array())).toEqualTypeOf<Slice<number>>();
  expectTypeOf(Slice.from(own(["a"]).ref())).toEqualTypeOf<Slice<string>>();
  expectTypeOf(SliceMut.from(own([1]))).toEqualTypeOf<SliceMut<number>>();
  expectTypeOf(SliceMut.from(list)).toEqualTypeOf<SliceMut<number>>();

  expectTypeOf(list).toExtend<Slice<number>>();
  expectTypeOf(list.refMut()).toExtend<SliceMut<number>>();
  expectTypeOf(list.slice()).not.toExtend<SliceMut<number>>();
  expectTypeOf(list.refMut()).not.toExtend<Vec<number>>();
  expectTypeOf(list.slice()).not.toHaveProperty("set");
  expectTypeOf(list.sliceMut()).not.toHaveProperty("push");
  // @ts-expect-error: a shared reference cannot be borrowed mutably
  SliceMut.from(own([1]).ref());
  // @ts-expect-error: elements are read-only
  Vec.of({ n: 1 }).index(0).n = 2;
}

export function strings(text: Str) {
  expectTypeOf<"a" | Str | RustString | StringMut>().toExtend<StrLike>();
  expectTypeOf(Vec.of(RustString.new()).index(0)).toExtend<StrLike>();
  expectTypeOf([...text.chars()]).toEqualTypeOf<Char[]>();
  expectTypeOf(["a"].map((a) => RustString.from(a))).toEqualTypeOf<RustString[]>();
  expectTypeOf<string>().not.toExtend<Char>();
  expectTypeOf(Str.from("a")).not.toExtend<RustString>();
  expectTypeOf(text).not.toHaveProperty("pushStr");
  // @ts-expect-error: there is no indexing by position
  expectTypeOf(text[0]);
}

export function templates(dynamic: string) {
  expectTypeOf(format("{{}}")).toEqualTypeOf<RustString>();
  format("{} {:>5.1}", 1, 2);
  format("{1} {} {0}", 1, 2);
  format("{} {name:w$}", 1, { name: "a", w: 3 });
  format("{:.*} {:>03$}", 2, 1.5, 7, 4);
  format(dynamic, 1, 2, 3);
  // @ts-expect-error: too few
  format("{} {}", 1);
  // @ts-expect-error: too many
  format("{{}} {}", 1, 2);
  // @ts-expect-error: no argument 1
  format("{1}", 1);
  // @ts-expect-error: no `name`
  format("{name}", { other: 1 });
}
