// What runs without an error and is still wrong, and what only looks so.
import { expect, test } from "vitest";
import { describeCases, sourceOf } from "./describe.js";
import { lint } from "./lint.js";

const HEADER = `import { Char, Iter, Mutex, own, range, Rc, resource, RustString, RwLock, same, Vec, type Owned } from "ownership-ts";
import fs, { closeSync, openSync, readSync } from "node:fs";
declare const flag: () => boolean, work: () => Promise<void>, sink: WritableStream<string>, body: ReadableStream<string>;
declare function start(): Promise<{ run(): Promise<void>; close(): Promise<void> }>;
declare function take(): Promise<{ unlock(): void }>; declare class Latch { lock(): void; unlock(): void }`;

const CLOSES = {
  "work that the close waits for or ends": `
    function a() { const writer = sink.getWriter(); writer.write("x"); writer.close(); }
    async function b() { const worker = await start(); worker.run(); await worker.close(); }`,
  "a timer that one path clears and another does not": `
    function a() { const t = setTimeout(flag, 5); if (flag()) return; clearTimeout(t); } // no-misused-disposable
    async function b() { const t = setTimeout(flag, 5); await work(); globalThis.clearTimeout(t); } // no-misused-disposable
    async function c() { const t = setTimeout(flag, 5); try { await work(); } finally { clearTimeout(t); } }
    function h() { const t = setTimeout(flag, 5); if (flag()) { clearTimeout(t); return 1; } return 2; } // no-misused-disposable
    function i() { const t = setTimeout(flag, 5); if (flag()) clearTimeout(t); else clearTimeout(t); }
    async function j(ms: number) { const t = ms ? setTimeout(flag, ms) : undefined; try { await work(); } finally { if (t !== undefined) clearTimeout(t); } }
    async function k(ms: number) { let t; if (ms) t = setTimeout(flag, ms); try { await work(); } finally { if (ms) clearTimeout(t); } }
    async function l(ms: number) { const t = ms > 0 && setTimeout(flag, ms); try { await work(); } finally { t && clearTimeout(t); } }
    function m() { const t = setTimeout(flag, 5); if (flag()) clearTimeout(t); return () => clearTimeout(t); }
    function n() { let t: NodeJS.Timeout | undefined; while (flag()) { if (t) clearTimeout(t); t = setTimeout(flag, 5); } }
    function o() { const t = setTimeout(flag, 5); if (flag()) clearTimeout(t); else t.unref(); }
    function d() { const t = setTimeout(flag, 5); t.unref(); }
    function e() { const t = setTimeout(flag, 5); clearTimeout(t); t.refresh(); }
    function f() { const t = setTimeout(flag, 5); try { return work(); } finally { clearTimeout(t); } }
    function g() { const t = setTimeout(flag, 5); return work().finally(() => clearTimeout(t)); }`,
  "a descriptor": `
    function a(bytes: Buffer) { const fd = openSync("x", "r"); if (!readSync(fd, bytes)) return; closeSync(fd); } // no-misused-disposable
    function b() { const fd = fs.openSync("x", "r"); if (!fs.fstatSync(fd).size) throw new Error(); fs.closeSync(fd); } // no-misused-disposable
    function c(bytes: Buffer) { const fd = openSync("x", "r"); try { return readSync(fd, bytes); } finally { closeSync(fd); } }
    function d() { const fd = openSync("x", "r"); if (flag()) return fs.createReadStream("", { fd }); closeSync(fd); }`,
  "a guard that is unlocked, and a lock that is none": `
    async function a() { const guard = await take(); await work(); guard.unlock(); } // no-misused-disposable
    function b() { const latch = new Latch(); if (flag()) return; latch.lock(); latch.unlock(); latch.lock(); latch.unlock(); }`,
};

const SECONDS = {
  "a second owner": `
    const a = own({ list: [1], size: 1 });
    own(a.value); // require-unchecked
    Rc.new(a.value.list); // require-unchecked
    own(a.value.size); own(a.ref().value); own(a.clone().intoInner());
    using db = resource({ close() {} }, { drop: "close" });
    own(db.value);`,
  "a second lock": `
    Mutex.new(1).clone(); // require-unchecked
    const table = RwLock.new([1]);
    table.clone(); // require-unchecked
    Rc.new(Mutex.new(1)).clone();`,
  "views of different handles": `
    const a = own({ inner: {}, size: 1 }), list = Vec.of({}, {});
    a.value === a.ref().value; // require-unchecked
    const first = list.index(0);
    first !== a.value.inner; // require-unchecked
    first === list.index(1); a.value.inner === a.value.inner; a.value.size === a.ref().value.size;
    list.iter().some((item) => item === first); same(a.value, a.ref().value);`,
};

const ITERATORS = {
  "each adapter borrows what its source does": `
    function a(text: RustString) { const it = text.chars().filterMap(Char.toDigit).cycle(); text.clear(); it.next(); } // E0502
    function b(list: Vec<number[]>) { const it = Iter.from(list).flatten(); list.clear(); it.next(); } // E0502
    function c(text: RustString) { const it = range(0, 3).zip(Iter.from(text.lines())); text.clear(); it.next(); } // E0502
    function d(text: RustString) { const [some] = text.lines().partition(flag); text.clear(); some.len(); } // E0502
    function e(list: Vec<number>) { const rest = list.chunksExact(2).remainder(); list.clear(); rest.len(); } // E0502
    function f(text: RustString) { const line = text.lines().peekable().nextIf(flag); text.clear(); line?.len(); } // E0502
    function g(list: Vec<number>) { const all = list.slice(); list.dedupBy(flag); all.len(); } // E0502`,
  "a result that borrows nothing": `
    function a(text: RustString) { const words = text.lines().collect(Set); text.clear(); words.size; }
    function b(list: Vec<number>) { const [even] = list.iter().partition(flag); list.clear(); even.len(); }
    function c(text: RustString) { const at = text.lines().findMap((line) => line.find("a")); text.clear(); at; }`,
};

describeCases(HEADER, { CLOSES, SECONDS, ITERATORS });

const messagesOf = (body) => lint([sourceOf(HEADER, body)])[0].map(({ message }) => message);

test("a missing close names the line at which the function leaves, and a half-read body is to be cancelled", () => {
  const [early, atEnd] = messagesOf(`
    async function a() {
      const reader = body.getReader();
      if (flag())
        return;
      reader.releaseLock();
    }
    function b() {
      const reader = body.getReader();
      if (flag()) reader.releaseLock();
    }`);
  expect(early).toMatch(/leaves on line 10\. Call `cancel\(\)`/);
  expect(atEnd).toContain("leaves on line 16.");
});

test("the message for views names `same`", () => {
  expect(messagesOf("const a = own({}); a.value === a.ref().value;")).toEqual([
    expect.stringContaining("`same(a, b)`"),
  ]);
});
