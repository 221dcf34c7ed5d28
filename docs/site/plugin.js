// What the API site adds to TypeDoc.
import { builtinModules } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { Converter, JSX, Renderer } from "typedoc";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** Names a page by its heading, and puts it in its part of the manual. Front matter would show on a forge. */
export const manualPages = (parts) =>
  function manualPages(app) {
    app.converter.on(Converter.EVENT_CREATE_DOCUMENT, (_, page) => {
      page.frontmatter.group = Object.keys(parts).find((part) => parts[part].includes(page.name));
      page.name = /^# (.+)/.exec(page.content[0].text)[1];
    });
  };

/** Bundles a classic script, as a page from `file://` may load no module. */
const bundle = (entry, options) =>
  buildSync({
    entryPoints: [here(entry)],
    bundle: true,
    minify: true,
    target: "es2022",
    ...options,
  });

/** Gives the examples their Run buttons. */
export function runButtons(app) {
  app.renderer.hooks.on("head.end", (context) =>
    JSX.createElement("script", { defer: true, src: context.relativeURL("assets/examples.js") }),
  );
  app.renderer.on(Renderer.EVENT_END, ({ outputDirectory }) => {
    const node = here("worker/node.ts");
    const [worker] = bundle("worker/main.ts", {
      write: false,
      keepNames: true,
      ignoreAnnotations: true,
      alias: Object.fromEntries(builtinModules.map((name) => [`node:${name}`, node])),
      // Under this name, tracing takes none of its frames for the reader's code.
      footer: { js: "//# sourceURL=internal:worker.js" },
    }).outputFiles;
    const asset = (name) => join(outputDirectory, "assets", name);
    bundle("page/main.ts", { outfile: asset("examples.js") });
    // Nor may such a page start a worker from a file, so the worker's source comes as a string.
    bundle("compiler/main.ts", {
      outfile: asset("compiler.js"),
      define: { WORKER_SOURCE: JSON.stringify(worker.text) },
    });
  });
}
