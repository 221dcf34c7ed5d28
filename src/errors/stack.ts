/** Stacks from the first and the last line of the library, between which a bundler puts the rest. */
const bounds = [capture()];

/** One line of a stack trace. A built-in function has no position. */
export interface Frame {
  readonly name: string;
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** An error that was made for its stack, or frames that have been read already. */
export type Stack = Error | { readonly frames: readonly Frame[] };

/** The running stack. Engines format it on first use, so one that is never read costs little. */
export function capture(frames = 24): Error {
  // Our own frames must not crowd the user's out of the stack.
  const limit = Error.stackTraceLimit;
  // An assignment would throw where the built-ins are frozen.
  Reflect.set(Error, "stackTraceLimit", frames);
  const stack = new Error();
  Reflect.set(Error, "stackTraceLimit", limit);
  return stack;
}

/** The running stack in the engine's own format, whatever a tool has installed. */
export function capturePlain(frames?: number): Error {
  const format: unknown = Reflect.get(Error, "prepareStackTrace");
  Reflect.set(Error, "prepareStackTrace", undefined);
  const error = capture(frames);
  textOf(error);
  Reflect.set(Error, "prepareStackTrace", format);
  return error;
}

// V8 writes `at name (place)` or `at place`, and the other engines `name@place`.
const FRAME = /^\s*at (?:(.*?) \((.*)\)|(async )?(.*))$|^([^@\n]*)@(.*)$/gm;

function textOf(error: Error): string {
  try {
    return String(error.stack);
  } catch {
    // The program's own `Error.prepareStackTrace` has failed.
    return "";
  }
}

/** The frames in the text of a stack. */
export function framesIn(text: string): Frame[] {
  return Array.from(text.matchAll(FRAME), (match) => {
    const [, file = "", line, column] =
      /^(.+):(\d+):(\d+)$/.exec(match[2] ?? match[4] ?? match[6]) ?? [];
    return { name: match[1] ?? match[3] ?? match[5] ?? "", file, line: +line, column: +column };
  });
}

const parse = (stack: Stack) => ("frames" in stack ? stack.frames : framesIn(textOf(stack)));

let isOurs: ((frame: Frame) => boolean) | undefined;

/** Called by the main entry, which loads this module first and itself last. */
export function markEnd(): void {
  bounds.push(capture());
  isOurs = undefined;
}

// This file as source, as a module or in the CommonJS build; what is before it is our folder.
const OWN_FILE = /^(.*)(errors[\\/]stack\.\w+|cjs[\\/]chunk-\w+\.cjs)(\?.*)?$/;

function ourFrames(): (frame: Frame) => boolean {
  const stacks = bounds.map(parse);
  // Below `capture`, and below that and `markEnd`.
  const first = stacks[0][1];
  const last = stacks[1]?.[2];
  // A source map may name another folder than the engine does, and a tool's own format none.
  const folders = [first, parse(capturePlain(1))[0]].flatMap(
    (frame) => OWN_FILE.exec(frame?.file)?.[1] ?? [],
  );
  const after = (a: Frame, b: Frame) => (a.line - b.line || a.column - b.column) >= 0;
  return (frame) =>
    folders.length
      ? folders.some((folder) => frame.file.startsWith(folder))
      : frame.file === last?.file && after(frame, first) && after(last, frame);
}

/** The frames of `stack` that are outside this library, innermost first. */
export const framesOutside = (stack: Stack): Frame[] =>
  parse(stack).filter((frame) => !(isOurs ??= ourFrames())(frame));

/** Whether `frame` is in the program's own code, and not in the runtime or a dependency. */
export const isUsers = ({ file }: Frame): boolean =>
  !/^(node:|ext:|bun:|internal:|native$|eval at |$)|node_modules|\0/.test(file);

/** Makes the stack of `error` start at the code that called the library. */
export function atCaller<E extends Error>(error: E): E {
  const site = capture();
  const lines = textOf(site).split("\n").slice(1);
  const first = parse(site).findIndex((frame) => frame.file && !(isOurs ??= ourFrames())(frame));
  // Only V8's own format, with a line for each frame, can be cut.
  if (first > 0 && Error.stackTraceLimit && lines.every((line) => /^\s+at /.test(line)))
    error.stack = [error, ...lines.slice(first, first + Error.stackTraceLimit)].join("\n");
  return error;
}
