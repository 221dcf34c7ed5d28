// Compiles async functions away, in the library and in its tests, as a bundler does for an old target.
import { transform } from "esbuild";

export const noAsync = {
  name: "no-async",
  transform(code, file) {
    if (!/\/(src|test)\/.*\.ts$/.test(file)) return;
    return transform(code, {
      sourcemap: true,
      sourcefile: file,
      supported: { "async-await": false },
    });
  },
};
