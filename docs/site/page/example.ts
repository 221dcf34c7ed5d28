// Makes a block of code an editor with a Run button.
import { CodeJar } from "codejar";
import type { Entry, Run } from "../protocol.js";
import { element } from "./dom.js";

const compiler = new URL("compiler.js", (document.currentScript as HTMLScriptElement).src).href;
let loading: Promise<Run> | undefined;

const loadCompiler = () =>
  (loading ??= new Promise((resolve, reject) => {
    const script = element("script", { src: compiler });
    script.onload = () => resolve(globalThis.runExample!);
    script.onerror = () => {
      loading = undefined;
      reject(new Error("the compiler could not be loaded"));
    };
    document.head.append(script);
  }));

/** A timeline's quotes of the source are marked, so that a narrow pane can leave them out. */
const withSources = (text: string) =>
  text
    .split(/(?<=app\.ts:\d+) ( .*)/)
    .map((part, at) => (at % 2 ? element("span", { class: "source" }, ` ${part}`) : part));

/** Numbers the lines of `code`, as messages cite them. Each number is as high as its line, wrapped or not. */
function numberLines(code: HTMLElement): () => void {
  const gutter = element("span", { class: "gutter", "aria-hidden": "true" });
  code.before(gutter);
  const update = () =>
    gutter.replaceChildren(
      ...code.textContent
        .replace(/\n$/, "")
        .split("\n")
        .map((text) => element("span", { "data-text": text || " " })),
    );
  update();
  return update;
}

function row({ kind, text, line }: Entry): HTMLElement {
  const label = line ? [element("span", { class: "line" }, `line ${line}: `)] : [];
  return element(
    "span",
    { class: kind },
    ...label,
    ...(kind === "timeline" ? withSources(text) : [text]),
    "\n",
  );
}

const pane = (name: string, ...children: Node[]) =>
  element("span", { class: "pane", role: "group", "aria-label": name, tabindex: "0" }, ...children);

export function makeRunnable(code: HTMLElement, timeline: boolean): void {
  const original = [...code.childNodes].map((node) => node.cloneNode(true));
  const run = element("button", { type: "button", title: "Run (Ctrl+Enter)" }, "Run");
  const reset = element("button", { type: "button", hidden: "" }, "Reset");
  const output = element("output", {});
  const example = element("div", { class: "example" });
  const block = code.parentElement!;
  block.replaceWith(example);
  example.append(block, element("div", { class: "controls" }, run, reset), output);

  async function start(): Promise<void> {
    if (output.ariaBusy === "true") return;
    // Not `disabled`, which would take the focus away.
    output.ariaBusy = run.ariaDisabled = "true";
    const rows = pane("Output");
    output.replaceChildren(rows);
    const show = (entry: Entry) =>
      entry.kind === "timeline"
        ? output.append(pane("Timeline", row(entry)))
        : rows.append(row(entry));
    try {
      await (
        await loadCompiler()
      )(code.textContent, timeline, show);
    } catch (error) {
      show({ kind: "error", text: String(error).replace(/Error transforming \S+ /, "") });
    }
    if (!rows.firstChild) show({ kind: "note", text: "It ran, and printed nothing." });
    output.ariaBusy = run.ariaDisabled = "false";
    if (example.contains(document.activeElement)) output.scrollIntoView({ block: "nearest" });
  }

  run.onclick = () => void start();
  reset.onclick = () => {
    code.replaceChildren(...original.map((node) => node.cloneNode(true)));
    compare();
    run.focus();
  };
  code.addEventListener("keydown", (event) => {
    // The site would take "/" for its search.
    event.stopPropagation();
    if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    void start();
  });
  code.addEventListener("keypress", (event) => event.stopPropagation());

  // The colours stay as TypeDoc made them. Tab is left to move the focus.
  const source = code.textContent;
  const jar = CodeJar(code, () => {}, { tab: "  ", catchTab: false, addClosing: false });
  const renumber = numberLines(code);
  function compare(): void {
    reset.hidden = code.textContent === source;
    renumber();
  }
  jar.onUpdate(compare);
  code.addEventListener("input", compare);
  Object.assign(code, {
    role: "textbox",
    ariaMultiLine: "true",
    ariaLabel: "Example code",
    autocapitalize: "off",
  });
}
