import { expectTypeOf } from "expect-type";
import { own, Vec, type DeepReadonly, type Ref } from "ownership-ts";

// Recursive data.
type Json = string | number | boolean | null | Json[] | { [key: string]: Json };
type Frozen = string | readonly Frozen[];
type Expression = number | [operator: string, left: Expression, right: Expression];
interface Tree {
  children: Tree[];
  byName: Map<string, Tree>;
}
declare const tree: Ref<Tree>;
expectTypeOf<string>().toExtend<Ref<Json>["value"]>();
expectTypeOf<readonly number[]>().toExtend<Ref<Json>["value"]>();
expectTypeOf<readonly string[][]>().toExtend<Ref<Frozen>["value"]>();
expectTypeOf<["+", 1, ["*", 2, 3]]>().toExtend<Ref<Expression>["value"]>();
expectTypeOf(tree.value.children[0].children).not.toHaveProperty("push");
expectTypeOf(own<Json>([1]).ref().value).toEqualTypeOf<DeepReadonly<Json>>();
expectTypeOf(Vec.of<Json>(1).index(0)).toEqualTypeOf<DeepReadonly<Json>>();

// Tuples keep their shape.
expectTypeOf<DeepReadonly<[number, string[]]>>().toEqualTypeOf<
  readonly [number, readonly string[]]
>();
expectTypeOf<DeepReadonly<[number, string?]>>().toEqualTypeOf<readonly [number, string?]>();
expectTypeOf<DeepReadonly<[number, ...string[]]>>().toEqualTypeOf<readonly [number, ...string[]]>();

// A class with private state and nothing writable is itself.
class Conn {
  #sent = 0;
  readonly id: number = 1;
  get used() {
    return this.#sent > 0;
  }
  query() {
    this.#sent++;
  }
}
declare const conn: Ref<Conn>, nested: Ref<{ all: Conn[] }>;
expectTypeOf(conn.value).toEqualTypeOf<Conn>();
expectTypeOf(nested.value.all[0]).toEqualTypeOf<Conn>();

// Its public data is still protected, and so is a function in plain data.
declare class Counter {
  private secret;
  count: number;
  readonly log: string[];
}
declare const counter: Ref<Counter>, options: Ref<{ onEnd: () => void }>;
// @ts-expect-error read-only
counter.value.count = 1;
expectTypeOf(counter.value.log).toEqualTypeOf<readonly string[]>();
// @ts-expect-error read-only
options.value.onEnd = () => {};

// A reference is covariant.
expectTypeOf<Ref<{ a: 1; b: 2 }>>().toExtend<Ref<{ a: number }>>();
expectTypeOf<Ref<string[]>>().toExtend<Ref<ArrayLike<string>>>();
expectTypeOf<DeepReadonly<[1, 2] & { tag: 3 }>>().toHaveProperty("tag");
