// Each `@ts-expect-error` fails the type check if the line under it compiles.
import { expectTypeOf } from "expect-type";
import type { FileHandle } from "node:fs/promises";
import { drop, own, Rc, scope } from "ownership-ts";
import type { Guard, Owned, Ref, RefMut, RustString, Vec } from "ownership-ts";

export function brands(owner: Owned<number>, shared: Ref<number>, mutable: RefMut<number>) {
  expectTypeOf(own(1)).toEqualTypeOf<Owned<number>>();
  expectTypeOf(owner.move()).toEqualTypeOf<Owned<number>>();
  expectTypeOf(owner.borrow()).toEqualTypeOf<Guard<Ref<number>>>();
  expectTypeOf(owner.tryBorrowMut()).toEqualTypeOf<Guard<RefMut<number>> | undefined>();
  expectTypeOf(mutable).toExtend<Ref<number>>();
  expectTypeOf(owner).toExtend<Ref<number>>();

  expectTypeOf({ value: 1 }).not.toExtend<Ref<number>>();
  expectTypeOf<Pick<Owned<number>, keyof Owned<number> & string>>().not.toExtend<Owned<number>>();
  expectTypeOf(shared).not.toExtend<RefMut<number>>();
  expectTypeOf(owner).not.toExtend<RefMut<number>>();
  expectTypeOf(mutable).not.toExtend<Owned<number>>();
  expectTypeOf(Rc.new(1)).not.toExtend<Owned<number>>();
  expectTypeOf(owner).not.toExtend<Owned<string>>();
}

export function onlyGuardsRelease(owner: Owned<number>, shared: Ref<number>) {
  using guard = owner.borrow();
  guard.release();
  expectTypeOf(shared).not.toHaveProperty("release");
  expectTypeOf(shared).not.toHaveProperty("refMut");
  owner.with((reference) => expectTypeOf(reference).not.toHaveProperty("release"));
  // @ts-expect-error: a reference is not disposable
  using _reference = owner.ref();
}

interface Data {
  rows: { n: number }[];
  map: Map<string, { n: number }>;
  set: Set<number>;
  date: Date;
  bytes: Buffer;
  inner: Owned<number[]>;
  name: RustString;
  list: Vec<number>;
}

export function sharedKeepsWhatAClassAdds(
  query: Ref<URLSearchParams>,
  index: Ref<Map<string, number> & { total(): number }>,
) {
  expectTypeOf(query.value.getAll("a")).toEqualTypeOf<string[]>();
  expectTypeOf(index.value.total()).toEqualTypeOf<number>();
  expectTypeOf(index.value).not.toHaveProperty("set");
}

export function sharedIsDeeplyReadonly(shared: Ref<Data>, mutable: RefMut<Data>) {
  const v = shared.value;
  expectTypeOf([
    v.rows[0].n,
    v.date.getTime(),
    v.bytes.readUInt8(),
    v.inner.value[0],
    v.name.len(),
  ]).toEqualTypeOf<number[]>();
  expectTypeOf(v.name.clone()).toEqualTypeOf<RustString>();
  expectTypeOf(mutable).toExtend<Ref<Data>>();
  mutable.value.rows[0].n = 1;
  // @ts-expect-error: assignment
  shared.value = mutable.value;
  // @ts-expect-error: a nested field
  v.rows[0].n = 1;
  // @ts-expect-error: a map's element
  v.map.get("a")!.n = 1;
  // @ts-expect-error: a byte
  v.bytes[0] = 1;
  // @ts-expect-error: a nested owner's value
  v.inner.value = [];
  expectTypeOf(v.rows).not.toHaveProperty("push");
  expectTypeOf(v.map).not.toHaveProperty("set");
  expectTypeOf(v.set).not.toHaveProperty("add");
  expectTypeOf(v.date).not.toHaveProperty("setTime");
  expectTypeOf(v.bytes).not.toHaveProperty("writeUInt8");
  expectTypeOf(v.inner).not.toHaveProperty("move");
  expectTypeOf(v.name).not.toHaveProperty("clear");
  expectTypeOf(v.list).not.toHaveProperty("push");
}

export function dropNarrows<T>(owner: Owned<T>, text: RustString) {
  drop(owner);
  drop(text);
  expectTypeOf(text).toBeNever();
  // @ts-expect-error: used after its drop
  expectTypeOf(owner.value);
}

export function copy() {
  const a = own(5, { copy: true });
  drop(a);
  expectTypeOf(a.value).toEqualTypeOf<number>();
  expectTypeOf(a).toExtend<Owned<number>>();
  // @ts-expect-error: a date is not Copy
  own({ x: new Date() }, { copy: true });
  // @ts-expect-error: Copy excludes a destructor
  own(1, { copy: true, drop() {} });
}

export async function asyncOnly(handle: FileHandle, takes: (file: Owned<FileHandle>) => void) {
  await using file = own(handle);
  takes(file.move());
  // @ts-expect-error: needs `await using`
  using _moved = file.move();
  // @ts-expect-error: needs `dropAsync()`
  file.drop();
  // @ts-expect-error: needs `dropAsync()`
  drop(file);
  // @ts-expect-error: needs `await using`
  using _job = own(1, { dropAsync: async () => {} });
  using _both = own(handle, {
    drop: (h) => expectTypeOf(h).toEqualTypeOf<FileHandle>(),
    dropAsync: (h) => h.close(),
  });
}

export function anyValue(text: string) {
  using _parsed = own(JSON.parse(text));
}

export function results(owner: Owned<number>) {
  expectTypeOf(owner.with((r) => Promise.resolve(r.value))).toEqualTypeOf<Promise<number>>();
  expectTypeOf(scope((s) => s.add(own("a")).value)).toEqualTypeOf<string>();
  expectTypeOf(Rc.new(1).downgrade().upgrade()).toEqualTypeOf<Rc<number> | undefined>();
}
