// What the API site adds to TypeDoc.
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { Converter, JSX, Renderer, UnknownType } from "typedoc";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));

/** Names a page by its heading, so that it needs no front matter, which would show on a forge. */
export function titlesFromHeadings(app) {
  app.converter.on(Converter.EVENT_CREATE_DOCUMENT, (_, page) => {
    page.name = /^# (.+)/.exec(page.content[0].text)[1];
  });
}

/** Shows a handle's methods as its own, since the classes that they are written in are internal. */
export function flatHandles(app) {
  app.converter.on(
    Converter.EVENT_RESOLVE_END,
    ({ project }) => {
      for (const item of Object.values(project.reflections)) {
        item.inheritedFrom = item.overwrites = undefined;
        if (!item.name.endsWith("Error")) item.extendedTypes = item.typeHierarchy = undefined;
        if (item.type?.name === "SyncDrop") item.type = new UnknownType("() => void");
        item.name = item.name.replace(/^\[(dispose|asyncDispose|iterator)]$/, "[Symbol.$1]");
      }
    },
    -1000, // after TypeDoc has worked out the hierarchy
  );
}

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
      alias: { "node:async_hooks": node, "node:fs": node, "node:path": node },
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
