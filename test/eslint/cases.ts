// Each case is the body of an async function. A line that ends in a code, or in the name of a
// rule, must get that report, and no other line may get any.

export const HEADER = `import { drop, own, own as make, Rc, RustString, scope, Slice, SliceMut, Str, Vec } from "ownership-ts";
import type { Guard, Owned, Owned as Box, Ref, RefMut, StrLike } from "ownership-ts";
import type { FileHandle } from "node:fs/promises";
declare const flag: () => boolean, risky: () => void, handle: FileHandle, resource: Disposable;
declare function take(owner: Owned<number[]>): void;
declare function read(list: Ref<number[]>): number;
declare function readLater(list: Ref<number[]>): Promise<number>;
declare function expect<T>(actual: T): void;
declare function fail(): never;`;

export const MOVES = {
  "every consuming method ends its owner": `
    const [a, b, c, d, e, f] = [own(1), own(1), own(1), Vec.of(1), RustString.new(), RustString.new()];
    a.intoInner(); await b.dropAsync(); drop(c); d.intoIter(); e.add("x"); f.intoBytes();
    a.value; // E0382
    b.ref(); // E0382
    (c as Owned<number>).value; // E0382
    for (const _ of d); // E0382
    \`\${e}\`; // E0382
    Str.from(f); // E0382`,
  "an owner that is stored moves in": `
    const [a, b, c, d, e] = [own(1), own(1), own(1), own(1), own(1)];
    const list = Vec.of(a), outer = own(b), box = own({ all: [own(0)] });
    list.push(c); outer.value = d; box.value.all.push(e);
    a.value; // E0382
    b.value; // E0382
    c.value; // E0382
    d.value; // E0382
    e.value; // E0382`,
  "handles are known by type: renamed, as parameters and as fields": `
    const a = make([1]);
    a.move();
    read(a); // E0382
    function f(b: Box<number[]>, job: { list: Box<number[]> }) {
      take(b.move());
      b.value; // E0382
      take(job.list.move());
      job.list.value; // E0382
    }
    class Holder {
      readonly #list = own([1]);
      async close() {
        await this.#list.dropAsync();
        this.#list.value; // E0382
      }
    }`,
  "each class has its own this, also in the arrow function of a field": `
    class A { n = 1; get = () => this.n; }
    class B { list = own([1]); close = () => { this.list.drop(); read(this.list); }; } // E0382`,
  "somebody else's move() is left alone": `
    const piece = { move() {}, drop() {}, borrow() { return { release() {} }; }, value: 1 };
    const drop = (_: Owned<number> | number) => {}, a = own(1);
    piece.move(); piece.drop(); piece.borrow(); piece.value; drop(a); a.value;`,
  "a move on one branch counts after the join, and not on the other": `
    const a = own([1]);
    if (flag()) take(a.move()); else read(a);
    read(a); // E0382
    const b = own([1]);
    const c = flag() ? b.move() : b.clone();`,
  "an early return, a throw and a call that never returns end their paths": `
    const a = own([1]);
    if (flag()) return take(a.move());
    if (flag()) { a.drop(); throw new Error(); }
    if (flag()) { a.drop(); fail(); }
    read(a);`,
  "a loop moves again": `
    const a = own([1]), b = own([1]);
    while (flag()) take(a.move()); // E0382
    while (flag()) { take(b.move()); break; }
    for (const each of [own([1])]) take(each.move());`,
  "a switch falls through": `
    const a = own([1]);
    switch (Math.random()) {
      case 0: a.drop(); break;
      case 1: read(a); a.drop();
      case 2: read(a); // E0382
    }`,
  "a catch follows what can throw": `
    const a = own([1]), b = own([1]), c = own([1]);
    try { risky(); a.drop(); } catch { a.drop(); }
    try { take(b.move()); } catch { read(b); } // E0382
    try { return c.move(); } finally { read(c); } // E0382`,
  "reassignment revives a variable and a field": `
    let a = own([1]);
    const job = { list: own([1]), refill() { this.list = own([2]); } };
    while (flag()) { take(a.move()); a = own([2]); a = a.move(); }
    take(job.list.move()); job.list = own([3]); take(job.list.move());
    job.refill(); take(job.list.move());
    await 0; read(job.list); read(a);`,
  "a variable that a closure assigns is left to run time": `
    let a = own([1]);
    const renew = () => { a = own([2]); };
    a.drop(); renew(); read(a);`,
  "a getter may give a new owner each time": `
    const source = { get next() { return own([1]); } };
    take(source.next.move()); take(source.next.move());`,
  "closures move and use when they are called": `
    const a = own([1]), b = own([1]), c = own([1]), d = own([1]);
    const close = () => a.drop(), show = () => read(b);
    read(a); close();
    read(a); // E0382
    b.drop();
    show(); // E0382
    c.drop();
    setTimeout(() => read(c)); // E0382
    setTimeout(() => d.drop()); read(d);`,
  "Copy values are exempt": `
    const a = own(1, { copy: true }), b: Owned<number> = own(1, { copy: true });
    const c = a.move(); drop(a); b.move(); Vec.of(a, b); const d = a;
    a.value + b.value + c.value + d.value;`,
  "looking at a dead handle is no use": `
    const a = own([1]), b = own([1]);
    a.move(); console.log(a, a.borrows, a === b); expect(a); expect([a]); a[Symbol.dispose]();
    if (flag()) b.drop();
    if (b.state === "owned") b.drop();`,
  "a view dies with its owner": `
    const a = own({ items: [1] });
    const { items } = a.value;
    a.drop();
    items.length; // E0382`,
};

export const BORROWS = {
  "a reference lives to its last use": `
    const a = own([1]);
    const r = a.ref();
    read(r); a.value.push(1);
    const s = a.ref();
    a.value.push(2); // E0502
    read(s);`,
  "each conflict has its code": `
    const a = own(1), b = own(1), c = own(1), d = own(1);
    const [ra, rb, rc, rd] = [a.refMut(), b.refMut(), c.ref(), d.ref()];
    a.refMut(); // E0499
    b.value + 1; // E0502
    c.move(); // E0505
    d.value++; // E0506
    ra.value + rb.value + rc.value + rd.value;`,
  "references in one literal are told apart": `
    const a = own([1]), b = own([1]);
    const [, rb] = [a.ref(), b.ref()];
    const both = { a: a.ref(), b: b.ref() };
    a.drop(); read(rb); read(both.b);`,
  "a guard lives to its release or the end of its block": `
    const a = own([1]);
    const first = a.borrow();
    a.value.push(1); // E0502
    first.release();
    { using second = a.borrowMut(); a.borrow().release(); } // E0502
    while (flag()) { using third = a.borrowMut(); if (flag()) continue; if (flag()) break; }
    try { using fourth = a.borrowMut(); risky(); } catch { read(a); }
    a.drop();`,
  "a guard that is released in a finally, a closure or another function is free": `
    const a = own([1]), give = (guard: Guard<Ref<number[]>>) => guard.release();
    while (flag()) { const g = a.borrowMut(); try { if (flag()) continue; risky(); } finally { g.release(); } }
    try { const g = a.borrowMut(); try { risky(); } finally { g.release(); } } catch { read(a); }
    const h = a.borrow(), done = () => h.release();
    done();
    const i = a.borrow();
    give(i);
    let j: Guard<Ref<number[]>> | undefined;
    if (flag()) j = a.borrow();
    j?.release();
    a.drop();`,
  "the try forms conflict with nothing": `
    const a = own([1]);
    using held = a.borrow();
    const writer = a.tryBorrowMut();
    if (!writer) return read(a);
    writer.release();`,
  "with holds its guard for the callback and its promise": `
    const a = own([1]), v = Vec.of(2, 1);
    a.with(() => a.value.push(1)); // E0502
    a.with(() => read(a)); a.with(() => { setTimeout(() => a.value.push(1)); });
    const task = a.withMut(async () => {});
    read(a); // E0502
    await task; read(a);
    await Promise.all([a.with(readLater), a.with(readLater)]); a.drop();
    v.retain(() => v.isEmpty()); // E0502`,
  "reborrows and the halves of splitAtMut count": `
    const v = Vec.of(1, 2);
    const [left, right] = v.splitAtMut(1);
    left.swap(0, 0); right.copyFromSlice(left);
    const inner = left.sliceMut();
    left.reverse(); // E0499
    inner.reverse();
    v.clear(); // E0499
    right.len();`,
  "a loop borrows what it iterates over": `
    const v = Vec.of(1), s = RustString.from("a b");
    for (const n of v) v.push(n); // E0502
    for (const n of v) { v.push(n); break; }
    for (const n of v.toArray()) v.push(n);
    for (const n of v.iterMut()) n.value++;
    for (const c of [...s.chars()]) s.push(c);
    const words = [...s.split(" ")], copies = words.map(String);
    s.clear(); // E0502
    words[0].len(); s.clear(); copies.length;`,
  "an element borrows only if it is an object": `
    const rows = Vec.of({ id: 1 }), ns = Vec.of(1), words = Vec.of(Str.from("a"));
    const row = rows.index(0), n = ns.index(0), word = words.index(0);
    ns.push(ns.len() + n); words.clear(); word.len();
    const last = rows.pop(); // E0502
    row.id;
    rows.clear(); last?.id;`,
  "a result borrows from the one reference parameter": `
    const first = (text: StrLike) => Str.from(text), longer = (a: Str, _b: Str) => a;
    const size = (text: Str) => text.len();
    const a = RustString.from("a"), b = RustString.from("b");
    const x = longer(a.asStr(), b.asStr()), n = size(b);
    b.clear(); x.len() + n;
    const y = first(a);
    a.clear(); // E0502
    y.len();`,
  "two arguments of one call conflict": `
    const both = (_a: RefMut<number>, _b: RefMut<number>) => {};
    const a = own(1), s = RustString.from("a"), array = own([1]);
    both(a.refMut(), a.refMut()); // E0499
    s.pushStr(s.slice(0)); // E0502
    s.pushStr(s.toString()); s.truncate(s.len()); s.replace("a", s.slice(0));
    const slice = Slice.from(array);
    SliceMut.from(array).sort(); // E0502
    slice.len();`,
  "each branch of a conditional lends": `
    const a = own([1]), b = own([1]);
    while (flag()) { const r = flag() ? a.ref() : b.ref(); read(r); a.value.push(1); }
    const r = flag() ? a.ref() : b.ref();
    b.drop(); // E0505
    read(r);`,
  "an Rc is cloned under its own guard, but not dropped": `
    const rc = Rc.new(1);
    using writer = rc.borrowMut();
    rc.clone().strongCount();
    rc.drop(); // E0505`,
};

export const DANGLING = {
  "a reference, a guard, a view or the owner itself is returned": `
    () => { using a = own([1]); const r = a.ref(); return r; }; // E0597
    () => { using a = own([1]); return a.borrow(); }; // E0597
    () => { using a = own({ list: [1] }); return a.value.list; }; // E0597
    () => { using a = own([1]); return a; }; // E0597
    () => { using a = own([1]); return { r: a.ref() }; }; // E0597
    () => { using a = own([1]); return () => read(a); }; // E0597
    (a: Owned<number[]>) => { using g = a.borrow(); return g.ref(); }; // E0597`,
  "what is moved, cloned or plain is returned freely": `
    class Client { get config() { return { port: 1 }; } rows() { return [1]; } }
    () => { using a = own([1]); return flag() ? a.move() : a.clone(); };
    () => { using a = own([1]); return [a.value.length, [...a.value], a.value.map(String)]; };
    () => { using c = own(new Client()); return [c.value.config, c.value.rows()]; };
    () => { using s = RustString.new(); return s.trim().toString(); };
    (text: Str) => { using s = RustString.new(); return text.stripPrefix(s); };
    () => { using a = own([1]); const r = a.ref(); try { return 1; } finally { read(r); } };`,
  "an outer variable or a field keeps it": `
    let outer: Ref<number[]>, unused: Ref<number[]>, shared: Ref<number[]> | undefined;
    { using a = own([1]); outer = a.ref(); unused = a.ref(); } // E0597
    read(outer);
    () => { using a = own([1]); shared = a.ref(); }; // E0597
    let reset: Ref<number[]> | undefined;
    () => { using a = own([1]); reset = a.ref(); risky(); reset = undefined; };
    shared?.value, reset?.value;
    class Cache { view?: number[]; fill() { using a = own([1]); this.view = a.value; } } // E0597`,
  "a promise is returned without await": `
    () => { using a = own([1]); return readLater(a.ref()); }; // E0597
    async () => { using a = own([1]); return a.with(readLater).then(String); }; // E0597
    async () => { await using f = own(handle); return f.value.stat(); }; // E0597
    async () => { await using f = own(handle); return await f.value.stat(); };
    async () => { using a = own([1]); const p = readLater(a); await p; return p; };
    () => { using a = own([1]); return Promise.resolve(read(a)); };`,
  "a guard is used after its release": `
    const a = own({ n: 1 });
    const g = a.borrow(), view = g.value;
    const r = g.ref(); // E0597
    g.release(); g.release();
    view.n; // E0597
    r.value;`,
  "the references of with and the owners of scope end with their callbacks": `
    const a = own({ list: [1] }), f = own(handle);
    a.with((r) => r.value.list); // E0597
    a.with((r) => r.value.list.length);
    await f.with((r) => r.value.stat()); await f.dropAsync();
    scope((s) => { const b = s.add(own([1])); return b.ref(); }); // E0597
    await scope((s) => { const b = s.add(own([1])); return readLater(b); });`,
};

export const IMPLICIT = {
  "a second name and an owner parameter need move()": `
    const a = own([1]), job = { a: own([1]) };
    const b = a; // no-implicit-move
    let c; c = a; // no-implicit-move
    take(a); // no-implicit-move
    take(job.a); // no-implicit-move
    new (class { constructor(_: Owned<number[]>) {} })(a); // no-implicit-move`,
  "lending, moving and returning do not": `
    const a = own([1]), v = Vec.of(1), w = Vec.of(2), rc = Rc.new(1);
    read(a); console.log(a); v.append(w); v.equals(w); rc.ptrEq(rc); take(own([1])); take(a.clone());
    const r = a.ref(), alias = r;
    return a;`,
};

export const RELEASES = {
  "a guard or a resource is forgotten": `
    const a = own([1]);
    const g = a.borrow(); // require-release
    a.borrow().value; // require-release
    a.tryBorrow(); // require-release
    const r = own(resource); // require-release
    const t = own(1, { drop() {} }); // require-release
    const f = own(handle); // require-release
    const rc = Rc.new(resource); // require-release`,
  "one path forgets it": `
    (a: Owned<number>) => { const g = a.borrow(); if (flag()) return; g.release(); }; // require-release
    () => { const r = own(resource); if (flag()) throw new Error(); r.drop(); }; // require-release
    () => { const r = own(resource); try { risky(); r.drop(); } catch {} }; // require-release
    () => { let r = own(resource); r = own(1, { drop() {} }) as never; r.drop(); }; // require-release
    () => { const r = own(1, { drop() {} }); const s = r.move(); }; // require-release`,
  "a function owes what it is given, and what a call gives it": `
    const open = async () => own(handle);
    function keep(file: Owned<FileHandle>) { return file.value.fd; } // require-release
    async function close(file: Owned<FileHandle>) { await file.dropAsync(); }
    const file = await open(); // require-release
    await close(await open());
    const files = new Map<string, Owned<FileHandle>>();
    const known = files.get("a");
    files.forEach((each: Owned<FileHandle>) => each.value.fd);`,
  "every way to end it or pass it on counts": `
    () => { using r = own(resource); };
    () => { const r = own(resource); if (flag()) return r; r.intoInner(); };
    () => { const r = own(resource); try { return risky(); } finally { r.drop(); } };
    () => { const r = own(resource); try { return r.move(); } finally { risky(); } };
    () => { const r = own(resource); return { r }; };
    () => { const r = own(resource); setTimeout(() => r.drop()); };
    () => { const r = own(resource); r[Symbol.dispose](); };
    (all: Owned<Disposable>[]) => { const r = own(resource); all.push(r); };
    (job: { r: Owned<Disposable> }) => { job.r = own(resource); };
    () => scope((s) => { const r = s.add(own(resource)); });
    () => { let r: Owned<Disposable> | undefined; try { r = own(resource); } finally { r?.drop(); } };
    (k: "a" | "b") => { const r = own(resource); switch (k) { case "a": r.drop(); break; case "b": r.drop(); } };
    (a: Owned<number>) => { using g = flag() ? a.borrow() : a.borrow(); };
    function* held(a: Owned<number>) { const g = a.borrow(); yield 1; g.release(); }`,
};
