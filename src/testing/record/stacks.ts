// Stacks that keep nothing alive. An error's holds the `this` and the function of each frame until it
// is formatted, and formatting through source maps is slow. So the bare places are copied at once, and
// are mapped only for a report.
import modules from "node:module";
import vm from "node:vm";
import { capturePlain, framesIn, type Frame } from "../../errors/stack.js";

/** Node and a package or two can take up many frames before the user's. */
const FRAMES = 50;

type Entry = (...args: never[]) => unknown;

/** Its fields are private, so that two handles which were made in different places are still equal. */
export class PlainStack {
  readonly #unmapped: readonly Frame[];
  #mapped: readonly Frame[] | undefined;

  constructor(unmapped: readonly Frame[]) {
    this.#unmapped = unmapped;
  }

  /** With the places in the code as it runs. */
  get unmapped(): readonly Frame[] {
    return this.#unmapped;
  }

  /** With the places in the source. */
  get frames(): readonly Frame[] {
    return (this.#mapped ??= this.unmapped.map(inSource));
  }
}

let read: ((limit: number, entry: Entry) => Frame[]) | undefined;

/** The running stack, from the caller of `entry` on. */
export function siteHere(limit = FRAMES, entry: Entry = siteHere): PlainStack {
  read ??= privateReader() ?? ((frames) => framesIn(String(capturePlain(frames).stack)));
  return new PlainStack(read(limit, entry));
}

const copyOf = (call: NodeJS.CallSite): Frame => ({
  name: call.getFunctionName() ?? "",
  file: call.getScriptNameOrSourceURL() ?? "",
  line: call.getLineNumber() ?? 0,
  column: call.getColumnNumber() ?? 0,
});

/** Uses the `Error` of a realm of its own, which the program can neither freeze nor reconfigure. */
function privateReader(): typeof read {
  try {
    const [Private, Holder] = vm.runInNewContext("[Error, Object]") as [
      ErrorConstructor,
      ObjectConstructor,
    ];
    Private.prepareStackTrace = (_, calls) => calls.map(copyOf);
    const reader = (limit: number, entry: Entry) => {
      // Node asks the formatter of the realm that the holder was made in.
      const holder = new Holder() as { stack: Frame[] };
      Private.stackTraceLimit = limit;
      Private.captureStackTrace(holder, entry);
      return holder.stack;
    };
    return reader(1, reader)[0].file ? reader : undefined;
  } catch {
    // The runtime is not V8's, or has no such realms.
    return undefined;
  }
}

/** All that a formatter may ask of a call, beside its place. */
const UNKNOWN = Object.fromEntries(
  `getThis getTypeName getFunction getFunctionName getMethodName getEvalOrigin getPromiseIndex
  getPosition getScriptHash isEval isNative isConstructor isAsync isPromiseAll`
    .split(/\s+/)
    .map((method) => [method, () => null]),
);

/** `frame` as the engine shows one to a formatter, which looks for the methods on its prototype. */
const asCallSite = ({ file, line, column }: Frame) =>
  Object.create({
    ...UNKNOWN,
    isToplevel: () => true,
    getFileName: () => file,
    getScriptNameOrSourceURL: () => file,
    getLineNumber: () => line,
    getColumnNumber: () => column,
    getEnclosingLineNumber: () => line,
    getEnclosingColumnNumber: () => column,
    toString: () => `${file}:${line}:${column}`,
  }) as NodeJS.CallSite;

let nodesError: ErrorConstructor | undefined;

/** Node and each runner apply their source maps in `Error.prepareStackTrace`, so that is asked. */
function inSource(frame: Frame): Frame {
  if (!frame.file || frame.file.startsWith("node:")) return frame;
  try {
    // A sandbox that has no formatter gets that of Node's own realm.
    const realm: Partial<ErrorConstructor> =
      typeof Error.prepareStackTrace === "function"
        ? Error
        : (nodesError ??= vm.runInThisContext("Error") as ErrorConstructor);
    if (!realm.prepareStackTrace) return byNodesMaps(frame);
    const text: unknown = realm.prepareStackTrace(new Error(), [asCallSite(frame)]);
    const mapped = typeof text === "string" ? framesIn(text)[0] : undefined;
    return mapped?.file ? { ...mapped, name: frame.name } : frame;
  } catch {
    // The program has a formatter of its own, for another purpose.
    return frame;
  }
}

/** Before 20.12, Node's own formatter is hidden. */
function byNodesMaps(frame: Frame): Frame {
  const origin = modules.findSourceMap(frame.file)?.findOrigin(frame.line, frame.column);
  return origin && "fileName" in origin
    ? { ...frame, file: origin.fileName, line: origin.lineNumber, column: origin.columnNumber }
    : frame;
}
