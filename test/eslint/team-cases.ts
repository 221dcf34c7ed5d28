// Code as teams write it, with classes, containers and callbacks. The form is that of cases.ts.

export const HEADER = `import { drop, immutable, Mutex, own, Rc, resource, RustString, RwLock, scope, swap, unchecked, Vec } from "ownership-ts";
import type { Owned, Ref, Str } from "ownership-ts";
import assert from "node:assert";
import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { open, writeFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { Socket } from "node:net";
import { createInterface } from "node:readline";
import { expect, vi } from "vitest";
class Conn { id = 1; query(_sql = ""): Promise<number> { return Promise.resolve(1); } ping() { return true; } [Symbol.dispose]() {} }
class Db { async run() {} async [Symbol.asyncDispose]() {} }
interface Client { query(sql: string): Promise<number>; prepare(sql: string): { get(): number }; release(): void; commit(): Promise<void>; rollback(): Promise<void>; write(text: string): Promise<void> }
declare const flag: () => boolean, risky: () => void, work: () => Promise<void>, socket: Socket;
declare const pool: { connect(): Promise<Client> };
declare const Stack: new () => Disposable & { use<T extends Disposable>(value: T): T; move(): Disposable };
const connect = () => own(new Conn());
const connectLater = async () => own(new Conn());
declare function take(owner: Owned<Conn>): void;
declare function peek(conn: Ref<Conn>): number;
declare function peekLater(conn: Ref<Conn>): Promise<number>;
class Session { constructor(readonly conn: Owned<Conn>) {} [Symbol.dispose]() { this.conn.drop(); } }`;

export const CORRECT = {
  "using adopts a parameter or a capture": `
    function f(list: Owned<Conn>) { using mine = list; return mine.value.id; }
    const c = connect();
    const later = () => { using mine = c; mine.value.ping(); };
    later();
    async function g(db: Owned<Db>) { await using mine = db; await mine.value.run(); }`,
  "a test may expect the error": `
    const r = connect();
    const view = r.value;
    r.drop();
    assert.throws(() => r.value);
    assert.throws(function () { r.drop(); }, /E0382/);
    expect(() => r.value).toThrow("E0382");
    expect(() => { view.ping(); }).toThrowError();
    await assert.rejects(async () => r.value.query());
    await expect(async () => r.value.query()).rejects.toThrow();
    const again = () => r.move();
    expect(again).toThrow();
    try { r.value; assert.fail("alive"); } catch {}
    using list = own([1]);
    using g = list.borrow();
    expect(() => list.borrowMut()).toThrow();
    expect(() => list.drop()).toThrow();
    list.value.length;`,
  "an owner that is held elsewhere is not the caller's": `
    const registry = new Map<string, Owned<Conn>>();
    let cached: Owned<Conn> | undefined;
    function shared() { return (cached ??= connect()); }
    function lookup(name: string) { return registry.get(name)!; }
    function open(name: string) { let c = registry.get(name); if (!c) { c = connect(); registry.set(name, c); } return c; }
    class App { #c = connect(); get conn() { return this.#c; } primary() { return this.#c; } [Symbol.dispose]() { this.#c.drop(); } }
    using app = new App();
    const a = shared(), b = lookup("x"), c = open("y"), d = app.conn, e = app.primary(), f = registry.get("z");
    [a.value, b.value, c.value, d.value, e.value, f?.value];
    shared().value.ping();
    app.primary().value.ping();`,
  "a catch drops what was not handed over": `
    async function start() {
      const r = connect();
      try { await work(); return new Session(r.move()); } catch (e) { r.drop(); throw e; }
    }
    async function other() {
      const r = connect();
      let done = false;
      try { await work(); const s = new Session(r.move()); done = true; return s; } finally { if (!done) r.drop(); }
    }`,
  "a flag or a repeated condition decides who drops": `
    function a(early: boolean) { const r = connect(); if (early) r.drop(); risky(); if (!early) r.drop(); }
    function b(n: number) { const r = connect(); if (n > 1) take(r.move()); if (n <= 1) r.drop(); }
    function c() { const r = connect(); let given = false; if (flag()) { take(r.move()); given = true; } if (!given) r.drop(); }
    function d(options: { keep: boolean }) { const r = connect(); if (!options.keep) r.drop(); return options.keep ? r.move() : undefined; }
    function e(mode: "a" | "b") { const r = connect(); if (mode === "a") r.drop(); if (mode === "b") r.drop(); }
    function f() { const r = connect(); if (flag()) r.drop(); if (r.state === "owned") r.drop(); }`,
  "classes that end their fields once": `
    class A { #c = connect(); close() { this.#c.drop(); } [Symbol.dispose]() { this.close(); } }
    class B { #c?: Owned<Conn> = connect(); close() { this.#c?.drop(); this.#c = undefined; } [Symbol.dispose]() { this.#c?.drop(); } }
    class C { #c = connect(); reconnect() { this.#c.drop(); this.#c = connect(); } [Symbol.dispose]() { this.#c.drop(); } }
    class D { #c = connect(); reconnect() { using _old = this.#c; this.#c = connect(); } [Symbol.dispose]() { this.#c[Symbol.dispose](); } }
    class E { #all: Owned<Conn>[] = []; add() { this.#all.push(connect()); } [Symbol.dispose]() { for (const c of this.#all) c.drop(); } }
    class F { #c = connect(); #closed = false; close() { this.#closed = true; this.#c.drop(); } [Symbol.dispose]() { if (!this.#closed) this.#c.drop(); } }
    class G { #c = connect(); swap() { const old = this.#c; this.#c = connect(); return old; } [Symbol.dispose]() { drop(this.#c); } }
    class H { #data = own([1]); reset() { this.#data = own([2]); } [Symbol.dispose]() {} }
    class I { constructor(private readonly c: Ref<Conn>) {} [Symbol.dispose]() {} }`,
  "containers that hand their owners on": `
    const map = new Map<string, Owned<Conn>>(), list: Owned<Conn>[] = [];
    function evict(k: string) { map.get(k)?.drop(); map.delete(k); }
    function detach(k: string) { const c = map.get(k); map.delete(k); return c; }
    function clear() { for (const c of map.values()) c.drop(); map.clear(); }
    function clearToo() { map.forEach((c) => c.drop()); map.clear(); }
    function pop() { list.pop()?.drop(); }
    function keep() { using c = connect(); map.set("a", c.move()); }
    function briefly() { using c = connect(); map.set("a", c); try { risky(); } finally { map.delete("a"); } }
    function renew() { list[0].drop(); list[0] = connect(); list[0].value.ping(); }
    function each() { for (let i = 0; i < list.length; i++) list[i].drop(); }`,
  "work that is awaited or owns what it needs": `
    using c = connect();
    await Promise.all([1, 2].map((n) => c.value.query(String(n))));
    const all = [1, 2].map(async () => { await work(); c.value.ping(); });
    await Promise.all(all);
    [1, 2].forEach(() => c.value.ping());
    const timer = setInterval(() => c.value.ping(), 5);
    await new Promise<void>((done) => setTimeout(() => { c.value.ping(); done(); }, 5));
    clearInterval(timer);
    const mine = connect();
    setTimeout(() => { using inner = mine; inner.value.ping(); });`,
  "finally after the work is done": `
    function a() { const r = connect(); try { return peek(r.ref()); } finally { r.drop(); } }
    async function b() { const r = connect(); try { return await peekLater(r.ref()); } finally { r.drop(); } }
    async function c() { const r = connect(); try { await work(); } catch { risky(); } r.drop(); }
    async function d() { const r = connect(); try { await work(); } catch (e) { r[Symbol.dispose](); throw e; } finally { r[Symbol.dispose](); } }`,
  "resources, locks and scopes in order": `
    await using tx = resource(await pool.connect(), { dropAsync: "rollback", consumes: ["commit"] });
    await tx.value.query("x");
    await tx.value.commit();
    const c = resource(await pool.connect(), { drop: "release" });
    try { await c.value.query("x"); } finally { c.value.release(); }
    using m = Mutex.new([1]);
    await Promise.all([1, 2].map(async (n) => { using g = await m.lock(); g.value.push(n); }));
    await m.withLock(async (list) => { await work(); list.value.push(1); });
    using l = RwLock.new(1);
    using a = await l.read(), b = await l.read();
    await scope(async (s) => { const x = s.add(connect()); await work(); return x.value.id; });`,
};

export const CLASSES = {
  "dispose forgets a field": `
    class A {
      #a = connect(); #b = connect();
      [Symbol.dispose]() { this.#a.drop(); } // require-release
    }
    class B {
      private a: Owned<Conn>;
      constructor(private b: Owned<Conn>) { this.a = connect(); }
      async [Symbol.asyncDispose]() { this.a.drop(); } // require-release
    }
    class C {
      readonly all = new Map<string, Owned<Conn>>();
      add(k: string) { this.all.set(k, connect()); }
      [Symbol.dispose]() {} // require-release
    }`,
  "a field is overwritten without a drop": `
    class A {
      #c = connect();
      reconnect() { this.#c = connect(); } // require-release
      [Symbol.dispose]() { this.#c.drop(); }
    }`,
  "a field is dropped by a method and again on dispose": `
    class A {
      #c = connect();
      close() { this.#c.drop(); }
      [Symbol.dispose]() { this.#c.drop(); } // E0382
    }`,
  "a class that holds an owner is never disposed": `
    const s = new Session(connect()); // require-release
    s.conn.value.ping();`,
};

export const CONTAINERS = {
  "an owner is discarded": `
    const map = new Map<string, Owned<Conn>>(), list: Owned<Conn>[] = [];
    function evict(k: string) { map.delete(k); } // require-release
    function trim() { list.pop(); } // require-release
    function first() { list.shift(); } // require-release
    class Cache { #all = new Map<string, Owned<Conn>>(); clear() { this.#all.clear(); } } // require-release`,
  "a scoped owner is stored in what outlives it": `
    const map = new Map<string, Owned<Conn>>();
    function add(k: string) { using c = connect(); map.set(k, c); } // E0597
    class Pool { #all: Owned<Conn>[] = []; add() { using c = connect(); this.#all.push(c); } } // E0597
    map.get("a");`,
  "an element is used after its end": `
    const list = [connect(), connect()], map = new Map([["a", connect()]]);
    list[0].drop();
    list[0].value; // E0382
    take(map.get("a")!.move());
    map.get("a")!.value; // E0382
    const all = [connect()];
    for (const c of all) c.drop();
    for (const c of all) c.value.ping(); // E0382`,
  "a slice outlives its text": `
    class Token { constructor(readonly text: Str) {} }
    const words: Str[] = [], vec = Vec.new<Str>();
    let token: Token;
    {
      using text = RustString.from("a b");
      words.push(text.slice(0, 1)); // E0597
      vec.push(text.slice(0, 1)); // E0597
      token = new Token(text.slice(0, 1)); // E0597
    }
    words[0].len(); vec.len(); token.text.len();`,
  "a kept slice holds its borrow": `
    const text = RustString.from("a b"), words: Str[] = [];
    words.push(text.slice(0, 1));
    text.clear(); // E0502
    words[0].len();`,
};

export const SOURCES = {
  "every way to get an owner owes its drop": `
    const pair = () => ({ a: connect(), b: connect() });
    const call = <T,>(make: () => T) => make();
    async function a() { const { a, b } = pair(); a.drop(); b.value.ping(); } // require-release
    async function b() { const [x, y] = await Promise.all([connectLater(), connectLater()]); x.drop(); y.value.ping(); } // require-release
    function c(given?: Ref<Conn>) { const x = given ?? connect(); x.value.ping(); } // require-release
    function d() { const x = flag() ? connect() : connect(); x.value.ping(); } // require-release
    function e() { const x = call(connect); x.value.ping(); } // require-release
    function f() { const x = call(() => connect()); x.value.ping(); } // require-release
    const descriptor = (fd: number): Owned<number> => own(fd, { drop: risky });
    function g() { const x = descriptor(1); x.value; } // require-release
    function h() { const x: Owned<number> = own(1, { drop: risky }); x.value; } // require-release
    async function i() { const x = resource(await pool.connect(), { drop: "release" }); await x.value.query(""); } // require-release`,
};

export const FINALLY = {
  "the result still needs what finally drops": `
    function a() { const r = connect(); try { return peekLater(r.ref()); } finally { r.drop(); } } // E0505
    function b() { const r = connect(); try { return r.value.query(); } finally { r.drop(); } } // E0597
    function c() { const r = connect(); try { return r.ref(); } finally { r.drop(); } } // E0505`,
  "both catch and finally drop": `
    const r = connect();
    try { await work(); } catch (e) { r.drop(); throw e; }
    finally { r.drop(); } // E0382`,
  "an await can skip the only drop": `
    const r = connect(); // require-release
    await r.value.query();
    r.drop();
    using m = Mutex.new(1);
    const g = await m.lock(); // require-release
    await work();
    g.release();`,
};

export const CALLBACKS = {
  "work runs on past the scope": `
    function a() { using c = connect(); setTimeout(() => c.value.ping(), 5); } // E0597
    function b(xs: string[]) { using c = connect(); xs.forEach(async (x) => { await work(); c.value.query(x); }); } // E0597
    function d(xs: string[]) { using c = connect(); xs.forEach(async (x) => { await c.value.query(x); }); } // E0597
    function e(xs: string[]) { using c = connect(); Promise.all(xs.map((x) => c.value.query(x))); } // E0597
    async function f(xs: string[]) { using c = connect(); return Promise.all(xs.map((x) => c.value.query(x))); } // E0597
    function g() { using c = connect(); void work().then(() => c.value.ping()); } // E0597
    function h() { using c = connect(); return () => c.value.ping(); } // E0597`,
};

export const DISPOSE = {
  "a use after dispose": `
    const c = connect();
    c[Symbol.dispose]();
    c.value; // E0382`,
  "an async destructor needs an await": `
    class A { #db = own(new Db()); async [Symbol.dispose]() { await this.#db.dropAsync(); } } // require-release
    const make = (): Owned<Db> => own(new Db());
    using db = make(); // require-release
    function f(given: Owned<Db>) { using mine = given; } // require-release`,
  "a stream outlives its file": `
    async function lines(path: string) {
      await using file = own(await open(path));
      return file.value.createReadStream(); // E0597
    }`,
};

export const MOVE_OUT = {
  "nothing moves out of a borrow": `
    using box = own({ c: connect(), all: [connect()] }), vec = Vec.of(connect());
    { using g = box.borrowMut(); take(g.value.c.move()); } // E0507
    box.refMut().value.c.drop(); // E0507
    box.value.all[0].intoInner(); // E0507
    // @ts-expect-error
    take(vec.index(0).move()); // E0507
    take(vec.indexMut(0).value.move()); // E0507
    for (const c of vec.iterMut()) c.value.drop(); // E0507
    using copy = own(vec.index(0).value.id);
    { using mine = box.value.c; } // E0507
    take(vec.remove(0)); take(box.value.all.pop()!);`,
  "a value with a destructor is not taken apart": `
    const pair = own({ a: 1 }, { drop: risky });
    pair.intoFields(); // E0509`,
  "swap takes two places": `
    const a = own([1]), b = own([2]), fixed = immutable(own([3]));
    swap(a, b);
    swap(a, a); // E0499
    // @ts-expect-error
    fixed.value = [4]; // E0384`,
};

export const RESOURCES = {
  "a consuming method or a named destructor ends the resource": `
    using c = resource(await pool.connect(), { drop: "release" });
    c.value.release();
    await c.value.query("x"); // E0382
    await using tx = resource(await pool.connect(), { dropAsync: "rollback", consumes: ["commit"] });
    await tx.value.commit();
    await tx.value.query("x"); // E0382
    const begin = async () => resource(await pool.connect(), { dropAsync: "rollback", consumes: ["commit"] });
    await using other = await begin();
    await other.refMut().value.commit(); // E0507
    await other.value.commit();
    await other.value.rollback(); // E0382`,
  "what is lent ends with the resource": `
    async function statement() {
      using db = resource(await pool.connect(), { drop: "release", lends: ["prepare"] });
      return db.value.prepare("x"); // E0597
    }
    const db = resource(await pool.connect(), { drop: "release", lends: ["prepare"] });
    const s = db.value.prepare("x");
    db.drop();
    s.get(); // E0382`,
  "a call in flight is a borrow": `
    async function a() { using c = resource(await pool.connect(), { drop: "release" }); return c.value.query("x"); } // E0597
    async function b() { using c = resource(await pool.connect(), { drop: "release" }); c.value.query("x"); } // E0597
    using f = resource(await pool.connect(), { drop: "release", mutators: ["write"] });
    await Promise.all([f.value.write("a"), f.value.write("b")]); // E0499`,
};

export const DISPOSABLES = {
  "never disposed": `
    function a() { const c = new Conn(); c.ping(); } // no-misused-disposable
    async function b() { const f = await open("x"); return await f.readFile(); } // no-misused-disposable
    async function c() { const f = await open("x"); if (flag()) return; await f.close(); } // no-misused-disposable
    function d() { new Conn().ping(); } // no-misused-disposable
    async function e() { await open("x"); } // no-misused-disposable
    async function f() { const db = new Db(); await db.run(); } // no-misused-disposable
    function hidden() { const c: { ping(): boolean } = new Conn(); c.ping(); } // no-misused-disposable
    class G { #c = new Conn(); [Symbol.dispose]() {} } // no-misused-disposable
    class H { async [Symbol.dispose]() { await work(); } } // no-misused-disposable`,
  "out of its using": `
    function a() { using c = new Conn(); return c; } // no-misused-disposable
    function b() { using c = new Conn(); return { c }; } // no-misused-disposable
    function c() { using c = new Conn(); return () => c.ping(); } // no-misused-disposable
    class D { c?: Conn; init() { using c = new Conn(); this.c = c; } } // no-misused-disposable
    function e() { using c = new Conn(); setTimeout(() => c.ping()); } // no-misused-disposable
    async function f() { await using f = await open("x"); return f.createReadStream(); } // no-misused-disposable
    let kept: Conn;
    { using c = new Conn(); kept = c; } // no-misused-disposable
    kept.ping();`,
  "still in use by a promise": `
    async function a() { using c = new Conn(); return c.query(); } // no-misused-disposable
    async function b() { await using f = await open("x"); f.writeFile("x"); } // no-misused-disposable
    async function c(run: (c: Conn) => Promise<void>) { using c = new Conn(); return run(c); } // no-misused-disposable
    async function d() { const f = await open("x"); try { return f.readFile(); } finally { await f.close(); } } // no-misused-disposable
    async function e() { using c = new Conn(); const p = c.query(); return p.then(String); } // no-misused-disposable`,
  "used after its disposal": `
    const c = new Conn();
    c[Symbol.dispose]();
    c.ping(); // no-misused-disposable
    const f = await open("x");
    await f.close();
    await f.readFile(); // no-misused-disposable`,
  "passed on, stored, returned or stacked is no leak": `
    const all: Conn[] = [];
    function a() { const c = new Conn(); c.ping(); return c; }
    function b() { const c = new Conn(); all.push(c); }
    function c(give: (c: Conn) => void) { const c = new Conn(); give(c); }
    function d() { using stack = new Stack(); const c = stack.use(new Conn()); c.ping(); }
    function e() { using stack = new Stack(); const c = stack.use(new Conn()); const rest = stack.move(); return { c, [Symbol.dispose]: () => rest[Symbol.dispose]() }; }
    function f() { const c = new Conn(); return () => c[Symbol.dispose](); }
    async function g() { const f = await open("x"); try { return await f.readFile(); } finally { await f.close(); } }
    async function h() { const f = await open("x"); return f.createReadStream(); }
    async function i() { using c = new Conn(); return c.id + (await c.query()); }
    function j(c: Conn) { c.ping(); const same = all[0]; same.ping(); }
    class K { #c: Conn; constructor(c: Conn) { this.#c = c; } [Symbol.dispose]() {} }
    function m() { const c: { ping(): boolean } = new Conn(); return c; }
    function n<T extends Conn>() { const c = new Conn() as T; return c; }
    class Bus extends Conn { part = this as Conn; on(_listener: () => void) {} }
    function o() { const bus = new Bus(); bus.on(risky); }
    function p() { const bus = new Bus(); return [bus.part]; }
    async function q(client: { connection(): Conn }) { await client.connection().query(); }
    function r() { const c: { value: Conn } = connect(); return c; }
    function* l() { using c = new Conn(); yield c; }`,
  "what is seldom disposed is left alone": `
    const timer = setTimeout(risky, 1), server = createServer(), lines = createInterface(socket), spy = vi.fn();
    timer.unref(); server.listen(); lines.prompt(); spy();
    setInterval(risky, 1); setImmediate(risky);`,
};

export const UNCHECKED = {
  "a byte view goes to code that takes bytes": `
    using bytes = own(Buffer.from("a")), packet = own({ body: new Uint8Array(1) });
    socket.write(bytes.value); // require-unchecked
    createHash("md5").update(packet.value.body); // require-unchecked
    writeFileSync("x", bytes.value); // require-unchecked
    await writeFile("x", bytes.value.subarray(1)); // require-unchecked
    await fetch("x", { method: "POST", body: bytes.value }); // require-unchecked
    Buffer.concat([bytes.value]); // require-unchecked
    new TextDecoder().decode(bytes.value); // require-unchecked
    const body = packet.value.body;
    socket.end(body); // require-unchecked
    const parts = [bytes.value]; // require-unchecked
    Buffer.concat(parts);`,
  "any view goes to what copies or identifies it": `
    using state = own({ list: [1], timer: setTimeout(risky) });
    structuredClone(state.value); // require-unchecked
    new MessageChannel().port1.postMessage({ list: state.value.list }); // require-unchecked
    clearTimeout(state.value.timer); // require-unchecked`,
  "the user's own functions and what reads through a proxy are left alone": `
    using bytes = own(Buffer.from("a")), held = resource(Buffer.from("a"), { drop: risky });
    const sum = (of: Uint8Array) => of.length;
    sum(bytes.value); console.log(bytes.value); JSON.stringify(bytes.value);
    [...bytes.value]; Array.from(bytes.value); Buffer.from(bytes.value); new Uint8Array(bytes.value);
    socket.write(unchecked(bytes.value)); socket.write(bytes.unchecked()); socket.write(held.value);
    socket.write(bytes.value.toString()); structuredClone(bytes.value.length);
    expect(bytes.value).toEqual(Buffer.from("a")); Buffer.isBuffer(bytes.value);`,
};

export const IDIOMS = {
  "ownership passes through helpers, options and wrappers": `
    function withConn<T>(fn: (c: Ref<Conn>) => T): T { using c = connect(); return fn(c.ref()); }
    async function withLater<T>(fn: (c: Ref<Conn>) => Promise<T>) { using c = connect(); return await fn(c.ref()); }
    function wrap() { const c = connect(); return { conn: c.move(), at: 1 }; }
    function maybe(want: boolean) { const c = want ? connect() : undefined; try { risky(); } finally { c?.drop(); } }
    function fallback(given?: Owned<Conn>) { using c = given?.move() ?? connect(); return c.value.id; }
    function borrowOrMake(given?: Ref<Conn>) { using mine = given ? undefined : connect(); return (given ?? mine!).value.id; }
    async function both() { const [a, b] = await Promise.all([connectLater(), connectLater()]); using x = a, y = b; return x.value.id + y.value.id; }
    async function retry() { for (let i = 0; ; i++) { using c = connect(); try { return await c.value.query(); } catch (e) { if (i > 2) throw e; } } }
    async function chain() { await connectLater().then((c) => c.drop()); }
    async function last() { const c = connect(); return c.value.query().finally(() => c.drop()); }
    function shared() { using a = Rc.from(connect()); const b = a.clone(); setTimeout(() => { using mine = b; mine.with((c) => c.value.ping()); }); }
    function handler() { const c = connect(); socket.on("close", () => c.drop()); }
    function data() { using list = own([1]); const n = list.value.length; setTimeout(() => console.log(n)); return list.value.map((x) => x + 1); }`,
  "a resource is ended through its view": `
    const acquire = async () => resource(await pool.connect(), { drop: "release" });
    async function a() { const c = (await acquire()).value; try { await c.query(""); } finally { c.release(); } }
    async function b() { return (await acquire()).value; }
    async function c() { const c = await acquire(); return c.value; }
    async function d() { (await acquire()).value.release(); }
    async function e() { await (await acquire()).value.query(""); } // require-release`,
  "pools, queues and set-up hooks": `
    class Pool {
      #idle: Owned<Conn>[] = [];
      acquire() { return this.#idle.pop() ?? connect(); }
      release(c: Owned<Conn>) { if (this.#idle.length > 3) c.drop(); else this.#idle.push(c.move()); }
      [Symbol.dispose]() { while (this.#idle.length) this.#idle.pop()!.drop(); }
    }
    class Drain { #all: Owned<Conn>[] = [connect()]; [Symbol.dispose]() { for (const c of this.#all.splice(0)) c.drop(); } }
    class Reset { #all = [connect()]; reset() { this.#all.forEach((c) => c.drop()); this.#all = []; } [Symbol.dispose]() { this.reset(); } }
    class Lazy { #c: Owned<Conn> | null = null; get c() { return (this.#c ??= connect()); } [Symbol.dispose]() { this.#c?.drop(); } }
    class Static { static readonly c = connect(); }
    class Base { protected c = connect(); [Symbol.dispose]() { this.c.drop(); } }
    class Derived extends Base { #d = connect(); override [Symbol.dispose]() { this.#d.drop(); super[Symbol.dispose](); } }
    class Many { #a = connect(); #b = connect(); [Symbol.dispose]() { for (const c of [this.#a, this.#b]) c.drop(); } }
    class Using { #a = connect(); #b = connect(); [Symbol.dispose]() { using _a = this.#a, _b = this.#b; } }
    class Into { #c = connect(); finish() { return this.#c.move(); } [Symbol.dispose]() { this.#c[Symbol.dispose](); } }
    let c: Owned<Conn>;
    const before = () => { c = connect(); }, after = () => { c.drop(); }, test = () => c.value.ping();
    using pool = new Pool();
    const got = pool.acquire();
    pool.release(got.move());`,
};

export const MIXED = {
  "bugs in methods and async functions": `
    class Repo {
      #c = connect();
      async count() { using c = connect(); return c.value.query(); } // E0597
      close() { this.#c.drop(); this.#c.value.ping(); } // E0382
      async early(id: number) { const c = connect(); if (id < 0) return; await work(); c.drop(); } // require-release
    }
    class Optional { c?: Owned<Conn>; open() { this.c = connect(); } [Symbol.dispose]() {} } // require-release
    class Keeps { c?: Owned<Conn>; open() { using c = connect(); this.c = c; } } // E0597
    async function awaited() { const c = await connectLater(); c.value.ping(); } // require-release
    function loop(xs: number[]) { for (const x of xs) { const c = connect(); if (x) continue; c.drop(); } } // require-release
    function again() { let c = connect(); c = connect(); c.drop(); } // require-release
    function popped(all: Owned<Conn>[]) { const c = all.pop(); c?.value.ping(); } // require-release
    function set(all: Map<string, Owned<Conn>>, k: string) { const c = all.get(k)!; c.drop(); c.value.ping(); } // E0382
    function micro() { using c = connect(); queueMicrotask(() => { c.value.ping(); }); } // E0597
    function promised() { using c = connect(); return new Promise((done) => setTimeout(() => done(c.value.ping()))); } // E0597
    function dropped() { const c = connect(); setTimeout(() => c.value.ping()); c.drop(); } // E0597
    function passes() { using c = connect(); return new Session(c); } // E0597 no-implicit-move
    function spliced(all: Owned<Conn>[]) { all.splice(0, 1); } // require-release`,
};
