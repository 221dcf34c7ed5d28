import { vi } from "vitest";

/** A second copy of the library, loaded with no `Buffer`, `TextEncoder` or `TextDecoder`. */
export async function withoutBuffer() {
  vi.resetModules();
  vi.doMock("../../src/string/native.js", () => ({
    NodeBuffer: undefined,
  }));
  for (const name of ["TextEncoder", "TextDecoder"]) vi.stubGlobal(name, undefined);
  const library = await import("ownership-ts");
  vi.doUnmock("../../src/string/native.js");
  vi.unstubAllGlobals();
  return library;
}
