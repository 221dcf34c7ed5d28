// What is known of a watched object.
import type { Observed } from "./promises.js";

/** The test that was running. Its verdict is read once the whole file has run. */
export interface TestInfo {
  readonly name: string;
  isExempt: boolean;
}

/** One life of a watched object, from when it was given out. */
export interface Watched {
  /** Missing while nothing has awaited the promise that gives it. */
  object?: unknown;
  name: string;
  readonly site: Error;
  readonly test: TestInfo | undefined;
  /** The call that has ended it. */
  ending?: { readonly method: string; readonly site: Error };
  /** The calls of its `uses` that may be pending. */
  readonly calls: Set<WatchedCall>;
  /** Asked at the verdict. */
  isOpen(): boolean;
  /** Why it could not be closed, or how to. */
  advice: string;
}

export interface WatchedCall {
  readonly method: string;
  readonly site: Error;
  readonly promise: Observed;
}

/** A use after the end (E0382), or an end under a call that nothing awaits (E0597). */
export interface Misuse {
  readonly code: "E0382" | "E0597";
  readonly watched: Watched;
  readonly method: string;
  readonly site: Error;
  readonly ending: NonNullable<Watched["ending"]>;
  readonly test: TestInfo | undefined;
}
