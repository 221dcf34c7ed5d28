// All that the stack decides. These tests alone may fail where there is none.
import { configure, own, resource, scope, unchecked } from "ownership-ts";
import { expect, onTestFinished, test } from "vitest";
import { thrown } from "../support.js";

test("bytes are never sent as text, and the user's own text works", async () => {
  for (const bytes of [Uint8Array.of(1, 2), Buffer.from([1, 2])]) {
    const view = own(bytes).value;
    for (const send of [
      () => new Response(view),
      () => new Blob([view]),
      () => new Request("http://localhost", { method: "POST", body: view }),
    ])
      expect(send).toThrow(/unchecked/);
    expect([`${view}`, view.toString(), String(view)]).toEqual(Array(3).fill(String(bytes)));
    expect(await new Response(unchecked(view)).text()).toBe("\x01\x02");
  }
});

test.each([1500, 1000, -1, -6e13, 8.64e15, NaN])("the date %d is copied exactly", (time) => {
  const { at } = own({ at: new Date(time) }).value;
  expect([+new Date(at), at + "", `${at}`]).toEqual([
    time,
    ...Array(2).fill(String(new Date(time))),
  ]);
});

test("a call in flight is caught at the end of the scope, with its name, its line and the cure", () => {
  configure({ trace: true });
  onTestFinished(() => configure({ trace: false }));
  const client = { calls: [], async query() {}, release: () => client.calls.push(["release"]) };
  const owner = resource(client, { name: "db", drop: "release" });
  const { message } = thrown(() => scope((s) => void s.add(owner).value.query("x")));
  expect(message).toMatch(
    /^E0597: `db`.*`query\(\)`.*\n {2}called here: .*stack-uses.test.ts:\d+[^]*await.*`detached`/,
  );
  expect(client.calls).toEqual([["release"]]);
});

test("a program's own `prepareStackTrace` changes no result, and stays installed", () => {
  const { prepareStackTrace } = Error;
  onTestFinished(() => void (Error.prepareStackTrace = prepareStackTrace));
  const format = (_, frames) => frames;
  Error.prepareStackTrace = format;
  const { at, bytes } = own({ at: new Date(1500), bytes: Uint8Array.of(1) }).value;
  expect([+new Date(at), at + ""]).toEqual([1500, String(new Date(1500))]);
  expect(() => new Blob([bytes])).toThrow("unchecked");
  expect(Error.prepareStackTrace).toBe(format);
});
