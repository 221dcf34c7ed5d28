import { expectTypeOf } from "expect-type";
import { immutable, Mutex, own, Rc, RustString, RwLock, Str, swap, Vec } from "ownership-ts";
import type { Char, Guard, Owned, Ref, RefMut } from "ownership-ts";

interface Point {
  x: number;
  y: number;
}

export function fields(user: Owned<{ name: RustString; age: number }>, pair: Ref<[1, "a"]>) {
  expectTypeOf(user.fields().age).toEqualTypeOf<Ref<number>>();
  expectTypeOf(user.fieldsMut().age).toEqualTypeOf<RefMut<number>>();
  expectTypeOf(pair.fields()[1]).toEqualTypeOf<Ref<"a">>();
  expectTypeOf(pair).not.toHaveProperty("fieldsMut");
  const { name, age } = user.intoFields();
  expectTypeOf(name).toEqualTypeOf<RustString>();
  expectTypeOf(age).toEqualTypeOf<Owned<number>>();
}

export function anOwnerOfMoreIsAnOwnerOfLess(point: Owned<Point>) {
  expectTypeOf(point).toExtend<Owned<{ x: number }>>();
  expectTypeOf(point).toExtend<Ref<{ x: number }>>();
}

export function takeAndSwap(next: RefMut<Point | undefined>, count: Owned<number>) {
  expectTypeOf(next.take()).toEqualTypeOf<Point | undefined>();
  // @ts-expect-error: it cannot be left undefined
  count.take();
  swap(count, own(1).refMut());
  swap(Vec.of(1), Vec.of(2).refMut());
  // @ts-expect-error: different types
  swap(count, own("a"));
  // @ts-expect-error: a shared reference
  swap(count, own(1).ref());
}

export function immutableOwners(point: Point) {
  using fixed = immutable(own(point));
  expectTypeOf(fixed.value.x).toEqualTypeOf<number>();
  expectTypeOf(fixed).toExtend<Ref<Point>>();
  expectTypeOf(fixed).not.toHaveProperty("borrowMut");
  // @ts-expect-error: a write to a field
  fixed.value.x = 1;
  // @ts-expect-error: an assignment
  fixed.value = point;
  expectTypeOf(fixed.move()).toEqualTypeOf<Owned<Point>>();
  expectTypeOf(immutable(RustString.new())).not.toHaveProperty("push");
  expectTypeOf(immutable(Vec.of(1)).move()).toEqualTypeOf<Vec<number>>();
  expectTypeOf(own(point, { copy: true })).toEqualTypeOf<Owned<Point, "copy">>();
  // @ts-expect-error: an owner is not Copy
  own({ inner: own(1) }, { copy: true });
}

export async function locks(shared: Ref<{ count: Mutex<number> }>, routes: RwLock<string[]>) {
  expectTypeOf(await shared.value.count.lock()).toEqualTypeOf<Guard<RefMut<number>>>();
  expectTypeOf(shared.value.count).not.toHaveProperty("drop");
  expectTypeOf(routes.tryRead()).toEqualTypeOf<Guard<Ref<string[]>> | undefined>();
  expectTypeOf(routes.withWrite(() => Promise.resolve(1))).toEqualTypeOf<Promise<number>>();
  expectTypeOf(routes).not.toHaveProperty("value");
  await Rc.new(Mutex.new(1)).with((r) => r.value.withLock((n) => n.value++));
}

export function results(text: Str) {
  expectTypeOf(text.parse("u32")).toEqualTypeOf<number>();
  expectTypeOf(text.parse("i64")).toEqualTypeOf<bigint>();
  expectTypeOf(text.parse("char")).toEqualTypeOf<Char>();
  // @ts-expect-error: not a type of Rust's
  text.parse("int");
  expectTypeOf(Vec.of([1], [2]).concat()).toEqualTypeOf<Vec<number>>();
  expectTypeOf(Vec.of(Vec.of(1)).concat()).toEqualTypeOf<Vec<number>>();
  // @ts-expect-error: numbers are no lists
  Vec.of(1).concat();
}
