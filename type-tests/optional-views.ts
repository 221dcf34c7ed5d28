import { expectTypeOf } from "expect-type";
import { Mutex, own, Rc, RustString, Vec, type Owned, type Str } from "ownership-ts";

const views = "debug";

expectTypeOf(own({ rows: [1] }, { views })).toEqualTypeOf<Owned<{ rows: number[] }>>();
expectTypeOf(Vec.from([{ id: 1 }], { views })).toEqualTypeOf<Vec<{ id: number }>>();
expectTypeOf(Vec.new<Str>({ views })).toEqualTypeOf<Vec<Str>>();
/* eslint-disable @typescript-eslint/unbound-method -- the options must leave room for an index */
expectTypeOf([[1], [2]].map(Vec.from)).toEqualTypeOf<Vec<number>[]>();
[1, 2].map(Vec.withCapacity);
[1, 2].map(Vec.new);
/* eslint-enable @typescript-eslint/unbound-method */

interface Tree {
  name: RustString;
  children: Map<string, Tree>;
}
declare const tree: Tree;
expectTypeOf(Mutex.new(tree, { views })).toEqualTypeOf<Mutex<Tree>>();
own({ inner: own(1, { views }), list: Vec.new<number>({ views }) }, { views });

export const generic = <T>(item: T) => [own(item, { views }), own({ items: [item] }, { views })];

declare const file: Owned<Disposable>;
// @ts-expect-error -- its destructor would not run
own({ files: [file] }, { views });
// @ts-expect-error -- its count would not go down
Vec.from([{ parent: Rc.new(1) }], { views });
// @ts-expect-error -- no such mode
own(1, { views: "never" });
