// A watch starts and ends under mocks, which must not outlive their reset in the named imports.
import assert from "node:assert";
import fs, { openSync, readFileSync } from "node:fs";
import { mock } from "node:test";
import { setTimeout } from "node:timers/promises";
import { track, watchBuiltins } from "ownership-ts/testing";

const before = [readFileSync, openSync];
mock.timers.enable();
mock.method(fs, "readFileSync", () => "mocked");
const watch = watchBuiltins({ kinds: "all" });
const { leaks } = await track(() => setTimeout(1).then(() => openSync(new URL(import.meta.url))));
assert.strictEqual(fs.readFileSync(), "mocked");
watch[Symbol.dispose]();
mock.timers.reset();
mock.restoreAll();

assert.deepStrictEqual([readFileSync, openSync], before);
console.log(await setTimeout(1, leaks[0].name));
