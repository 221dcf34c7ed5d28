import { vi } from "vitest";

/** A second copy of the library, loaded as in a browser: with no `Buffer`. */
export async function withoutBuffer() {
  vi.resetModules();
  vi.doMock("../../src/string/native.js", () => ({
    NodeBuffer: undefined,
  }));
  const library = await import("ownership-ts");
  vi.doUnmock("../../src/string/native.js");
  return library;
}
