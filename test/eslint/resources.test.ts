// Other people's resources, with and without a dispose method.
import { expect, test } from "vitest";
import { describeCases, sourceOf } from "./describe.js";
import { lint } from "./lint.js";
import { marksIn, reported } from "./marks.js";

const HEADER = `import { Mutex, own, resource, RustString, Vec, type Owned, type Str } from "ownership-ts";
import { once } from "node:events"; import { createWriteStream } from "node:fs"; import { open } from "node:fs/promises";
import { Mutex as AsyncMutex, Semaphore } from "async-mutex"; import { expect } from "vitest";
declare const flag: () => boolean, work: () => Promise<void>, raw: ReadableStream<Uint8Array>;
interface Link { open: boolean; query(sql?: string): Promise<number>; ping(): void; on(name: string, fn: () => void): void; reopen(): void; isOpen(): boolean; close(): Promise<void>; release(): void; end(): void; free(): void; destroy(): void }
declare function connect(): Promise<Link>; declare function unknown(link: unknown): Promise<void>; declare function lock(): Promise<() => void>;
class Conn { id = 1; query() { return Promise.resolve(1); } ping() {} consume<T>(f: (c: Conn) => T) { const r = f(this); this[Symbol.dispose](); return r; } done() { this.consume(String); } [Symbol.dispose]() {} }
class Harness { stub = new Conn(); inner = new TransformStream<Uint8Array, Uint8Array>(); [Symbol.dispose]() { this.stub[Symbol.dispose](); } }`;

const BY_HAND = {
  "a close that some path misses": `
    async function a() { const c = await connect(); if (flag()) return; c.release(); } // no-misused-disposable
    async function b() { const c = await connect(); await c.query(); c.end(); } // no-misused-disposable
    async function c() { const c = await connect(); if (flag()) throw new Error(); c.free(); } // no-misused-disposable
    async function d() { const t = setInterval(flag, 5); await work(); clearInterval(t); } // no-misused-disposable
    async function e() { const release = await lock(); await work(); release(); } // no-misused-disposable
    async function f() { const c = await connect(); await unknown(c); await c.close(); } // no-misused-disposable
    async function g(xs: number[]) { for (const x of xs) { const c = await connect(); if (x) continue; c.release(); } } // no-misused-disposable
    async function i(run: (context: object) => Promise<void>) { const c = await connect(); try { await run({ c }); } finally { await c.query("commit"); c.release(); } } // no-misused-disposable
    async function j(signal: AbortSignal) { const c = await connect(); signal.onabort = () => c.release(); const rows = c.query(); await rows; c.release(); } // no-misused-disposable
    async function h(take: () => Promise<{ release: () => void }>) { const { release } = await take(); if (flag()) return; release(); } // no-misused-disposable`,
  "a use after the close": `
    async function a() { const c = await connect(); c.release(); await c.query(); } // no-misused-disposable
    async function b() { const out = createWriteStream("x"); out.end(); out.write("late"); } // no-misused-disposable`,
  "a promise that outlives the close": `
    async function a() { const c = await connect(); try { return c.query(); } finally { c.release(); } } // no-misused-disposable
    async function b() { const release = await lock(); try { return work(); } finally { release(); } } // no-misused-disposable`,
  "correct closes, and those that promise nothing": `
    async function a() { const c = await connect(); try { return await c.query(); } finally { c.release(); } }
    async function b() { const c = await connect(); await c.query(); if (flag()) c.destroy(); }
    async function c() { const c = await connect(); try { await c.query(); } catch (e) { c.release(); throw e; } return c; }
    async function d() { let c: Link | undefined; try { c = await connect(); await c.query(); } finally { c?.release(); } }
    function e(all: Map<string, Link>) { const c = all.get("a")!; if (flag()) return; c.release(); }
    async function f() { const c = await connect(); c.release(); c.isOpen(); c.on("close", flag); c.open; c.reopen(); c.ping(); }
    async function g() { const out = createWriteStream("x"); out.end(); await once(out, "finish"); out.on("close", flag); }
    async function h(c: Link) { if (flag()) return; c.release(); }
    async function i() { const c = await connect(); if (flag()) return c; c.release(); }
    async function j() { const c = await connect(); try { return work(); } finally { c.ping(); c.release(); } }
    async function l(make: () => Link & { connect(): Promise<void> }) { const c = make(); await c.connect(); try { await c.query(); } finally { c.end(); } }
    async function m(all: Set<Link>) { const c = await connect(); all.add(c); if (flag()) return; c.release(); }
    async function k() { const c = await connect(); if (flag()) { c.release(); return; } c.release(); }`,
};

const TABLE = {
  "a well-known type that is never closed": `
    async function a() { const reader = raw.getReader(); return (await reader.read()).value; } // no-misused-disposable
    async function b(to: WritableStream) { const writer = to.getWriter(); await writer.write(1); } // no-misused-disposable
    async function f(m: AsyncMutex) { const done = await m.acquire(); try { flag(); await work(); done(); } catch { flag(); } } // no-misused-disposable
    async function c(m: AsyncMutex) { const done = await m.acquire(); await work(); } // no-misused-disposable
    async function d(m: AsyncMutex) { await m.acquire(); } // no-misused-disposable
    async function e(s: Semaphore) { const [, free] = await s.acquire(); if (flag()) free(); } // no-misused-disposable`,
  "one that is closed, passed on or read to its end": `
    async function a(m: AsyncMutex) { const done = await m.acquire(); try { await work(); } finally { done(); } }
    async function b(m: AsyncMutex) { const done = await m.acquire(); return work().finally(done); }
    async function c() { const reader = raw.getReader(); for (;;) if ((await reader.read()).done) break; }
    function d() { const reader = raw.getReader(); return () => reader.read(); }
    function e() { return raw.getReader(); }
    async function f(to: WritableStream) { try { const writer = to.getWriter(); flag(); await writer.write(1); await writer.close(); } catch { flag(); } }`,
};

const DISPOSABLES = {
  "what disposes of itself, or hands a part on, is no leak": `
    function a() { new Conn().consume(String); const c = new Conn(); c.done(); }
    function b(make: () => Disposable & { use<T>(f: (self: Conn) => T): T; consume(f: () => void): void }) { make().consume(flag); }
    function c() { const layer = new Harness(); void raw.pipeTo(layer.inner.writable); }
    function d(to: WritableStream) { const layer = new Harness(); void layer.inner.readable.pipeTo(to); }
    function e(adopt: (it: object) => void) { const a = new Conn(), b = new Conn(), c = new Conn(); adopt(<object>a); adopt((flag(), b)); adopt(c! satisfies object); }
    function f() { const c = new Conn(); return <object>c; }
    function g(make: () => Disposable & ({ value: Conn } | { error: Conn }), keep: (c: Conn) => void) { const r = make(); if ("value" in r) keep(r.value); else keep(r.error); }`,
  "a callee that only uses it has not taken it": `
    async function migrate(c: Conn) { if (c.id) await step(c); }
    async function step(c: Conn) { await c.query(); }
    let kept: Conn; function keep(c: Conn) { kept = c; } function end(c: Conn) { c[Symbol.dispose](); } function later(c: Conn) { setTimeout(() => c.ping()); }
    async function a() { const c = new Conn(); await migrate(c); } // no-misused-disposable
    function b() { const c = new Conn(); expect(c).toBeDefined(); } // no-misused-disposable
    function c() { const h = new Harness(); h.stub.ping(); } // no-misused-disposable
    function e() { const h = new Harness(), stub = h.stub; stub.ping(); } // no-misused-disposable
    function d() { const a = new Conn(), b = new Conn(), c = new Conn(); keep(a); end(b); later(c); }`,
  "a clean-up object that is not bound by `using` never runs": `
    function a() { const _undo = { [Symbol.dispose]() {} }; } // no-misused-disposable`,
  "a name does not make a look-up": `
    async function a(pool: { getConnection(): Promise<Conn> }) { const c = await pool.getConnection(); c.ping(); } // no-misused-disposable
    const one = new Conn(), held = { async getConnection() { return one; } };
    async function c(getShared: () => Promise<Conn>) { (await getShared()).ping(); }
    async function d(db: Conn & { connect(): Promise<typeof db> }) { await db.connect(); }
    async function b(app: { getLogger(): Conn }) { (await held.getConnection()).ping(); app.getLogger().ping(); }`,
  "a rejection skips the close": `
    async function a() { const f = await open("x"); await f.write("a"); await f.close(); } // no-misused-disposable`,
  "any promise that is returned from under `using` outlives it": `
    async function a() { using _held = new Conn(); return work(); } // no-misused-disposable
    async function b(m: Mutex<number>) { using _held = await m.lock(); return work(); } // no-misused-disposable
    async function c() { using _held = new Conn(); return await work(); }
    async function d() { { using _held = new Conn(); } return work(); }
    function e() { using held = new Conn(); return Promise.resolve(held.id); }
    async function f() { using _data = own([1]); return work(); }`,
};

const RESOURCE = {
  "`afterDrop` keeps its members, but not after a move": `
    const a = resource(await connect(), { drop: "release", afterDrop: ["open", "isOpen", "release"] });
    const view = a.value;
    a.value.release();
    a.value.open; view.isOpen(); view.release(); view.on("close", flag);
    a.value.ping(); // E0382
    const b = resource(await connect(), { drop: "release", afterDrop: ["open"] });
    b.move().drop();
    b.value.open; // E0382`,
  "an ended view takes listeners, and a failed end has not ended": `
    const { value: out } = resource(createWriteStream("x"), { drop: "close" });
    const held = resource(createWriteStream("x"), { drop: "close" }), view = held.value;
    view.close();
    await once(view, "close");
    await using tx = resource(await connect(), { dropAsync: "release", consumes: ["close"] });
    try { await tx.value.close(); } catch { await tx.value.query(); tx.value.release(); }`,
  "a close may run under a call that something awaits": `
    async function a() { const c = resource(await connect(), { dropAsync: "close" }); const p = c.value.query().then(String); await c.value.close(); await p; }
    async function b() { const c = resource(await connect(), { dropAsync: "close" }); try { await Promise.race([c.value.query(), work()]); } finally { await c.value.close(); } }
    async function c() { const c = resource(await connect(), { dropAsync: "close" }); const p = c.value.query(); await c.value.close(); await p; } // E0505`,
};

const IDENTITY = {
  "a handle is no key, and `===` does not compare its text": `
    const text = RustString.from("a b a"), counts = new Map<Str, number>(), seen = new Set<unknown>();
    for (const word of text.split(" ")) {
      counts.set(word, 1); // require-unchecked
      seen.has(word); // require-unchecked
      seen.add(word.toString());
      if (word === text.trim()) flag(); // require-unchecked
      if ((word as unknown) !== "a") flag(); // require-unchecked
      if (word === undefined || word.equals("a")) flag();
    }
    seen.add(Vec.of(1).slice()); // require-unchecked
    new Set<Owned<number>>().add(own(1));`,
};

const CHAINS = {
  "a borrow is followed through a chain": `
    const a = RustString.from("a b"), sizes = a.split(" ").map((word) => word.len()).rev();
    a.clear(); // E0502
    sizes.next();
    const b = RustString.from("a b"), words = b.split(" ").skip(1).collect(Vec);
    b.clear(); // E0502
    words.len();
    const c = RustString.from("a b"), last = c.split(" ").last();
    c.clear(); // E0502
    last?.len();
    const d = Vec.of(1);
    for (const [, n] of d.iter().enumerate()) d.push(n); // E0502
    function e() { using text = RustString.from("a"); return text.chars().rev(); } // E0597`,
  "what a chain has copied out borrows nothing": `
    const a = RustString.from("a b"), count = a.split(" ").count(), back = a.chars().rev().collect(RustString), sizes = a.split(" ").map((word) => word.len()).collect(Vec);
    a.clear();
    back.len() + sizes.len() + count;`,
};

describeCases(HEADER, { CHAINS, BY_HAND, TABLE, DISPOSABLES, RESOURCE, IDENTITY });

test("the suggestions are an `await`, a `toString()` and an `equals`", () => {
  const source = sourceOf(
    HEADER,
    `async function a() { using _c = new Conn(); return work(); }
    function b(word: Str) { new Set<unknown>().add(word); }
    function c(word: Str, other: Str) { return word !== other; }`,
  );
  const fixes = lint([source])[0].map(({ suggestions: [{ fix }] }) => fix.text);
  expect(fixes).toEqual(["await ", "word.toString()", "!word.equals(other)"]);
});

test("the option adds types, factories and consuming methods, and exempts a type", () => {
  const source = sourceOf(
    HEADER,
    `interface Lease { use(): void; commit(): void; giveBack(): void }
    const broker = {} as { current(): Lease; peek(): Lease };
    function a() { const lease = broker.current(); lease.use(); } // no-misused-disposable
    function b() { const lease = broker.current(); lease.commit(); lease.use(); } // no-misused-disposable
    function c() { const lease = broker.current(); lease.giveBack(); broker.peek().use(); }
    async function d(m: AsyncMutex) { await m.acquire(); new Conn().ping(); }`,
  );
  const resources = [
    { from: "file", name: "Lease", closedBy: ["giveBack", "commit"], factories: ["current"] },
    { from: "package", package: "async-mutex", name: "Releaser", exempt: true },
    { name: "Conn", exempt: true },
  ];
  const [messages] = lint([source], {
    "ownership/no-misused-disposable": ["error", { resources }],
  });
  expect(reported(messages)).toEqual(marksIn(source));
});
