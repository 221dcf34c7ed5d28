// What passes between the page, the compiler and the worker.

/** The name of an example in messages and timelines. */
export const FILE = "app.ts";

export interface Job {
  readonly source: string;
  /** The source of a {@link Program}. */
  readonly code: string;
  readonly timeline: boolean;
}

/** One item of an example's output. */
export interface Entry {
  readonly kind: "print" | "value" | "error" | "note" | "timeline";
  readonly text: string;
  /** The line whose `// =>` or `// throws` asked for it. */
  readonly line?: number;
}

export type Program = (
  host: Host,
  require: (name: string) => object,
  exports: object,
) => Promise<void>;

/** What compiled code calls. */
export interface Host {
  value(line: number, value: unknown): void;
  threw(line: number, error: unknown): void;
  survived(line: number): void;
  /** Stands for a block that has `using` declarations. */
  block(): object;
}

/** Runs `source`, and settles when that has ended or was stopped. */
export type Run = (
  source: string,
  timeline: boolean,
  show: (entry: Entry) => void,
) => Promise<void>;

declare global {
  /** Set once the compiler has loaded. */
  var runExample: Run | undefined;
}
