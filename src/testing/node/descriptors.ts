// Open files and directories. They have no handle that could be asked, so their functions are hooked.
import fs from "node:fs";
import type { FileHandle } from "node:fs/promises";
import { nameOf } from "../../core/objects/shapes.js";
import type { Callable } from "../../view/state.js";
import { enter, leave } from "../record/tidy.js";
import type { Opening, Watched } from "../record/watched.js";
import { beforeCall } from "../watch/callbacks.js";
import { Patches } from "../watch/patches.js";
import { isOwnDescriptor } from "./exemptions.js";
import { given } from "./given.js";
import { causedOpening, listen } from "./resources.js";

export const fileHandles = given<FileHandle>(() => ({
  from: [[fs.promises, "open"]],
  drop: ["close"],
  isReal: (file) => nameOf(file) === "FileHandle",
  otherEnd: (file) => () => file.fd < 0,
}));

export const directories = given<fs.Dir>(() => ({
  from: [
    [fs.promises, "opendir"],
    [fs, "opendir", "opendirSync"],
  ],
  drop: ["close", "closeSync"],
  isReal: (directory) => directory instanceof fs.Dir,
  // A loop ends a directory with a copy of `close` that it takes as it is made.
  prototype: fs.Dir.prototype,
}));

// Taken now, as a test may mock it.
const { fstatSync } = fs;

/** Which file a descriptor stands for. Its number is used again once it is closed. */
function identityOf(fd: number): string | undefined {
  try {
    const { dev, ino } = fstatSync(fd);
    return `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}

export function descriptors(name: string): () => void {
  const patches = new Patches();
  const lives = new Map<unknown, Watched>();

  const what = "was never closed: call fs.close(), or destroy() its stream";
  const describe = (opening: Opening) => ({ name, opening, what, isExempt: isOwnDescriptor });

  function forget(fd: unknown): void {
    const life = lives.get(fd);
    if (life) leave(life);
    lives.delete(fd);
  }

  function open(fd: unknown, opening: Opening): void {
    if (typeof fd !== "number" || !patches.isActive) return;
    forget(fd);
    const identity = identityOf(fd);
    // A socket or an addon that has taken it over closes it unseen.
    const isOpen = () => !!identity && identityOf(fd) === identity;
    const life = { ...describe(opening), isOpen, isOver: () => !isOpen() };
    lives.set(fd, life);
    enter(life);
  }

  patches.add(fs, "openSync", (_, args, proceed) => {
    const fd = proceed(args);
    open(fd, causedOpening());
    return fd;
  });
  patches.add(fs, "open", (_, args, proceed) => {
    const callback = args.at(-1);
    if (typeof callback !== "function") return proceed(args);
    const opening = causedOpening();
    // A verdict that can wait does so for a file that is being opened.
    const pending: Watched = {
      ...describe(opening),
      isOpen: ({ hasWaited }) => hasWaited,
      isOver: () => false,
    };
    const opened = ([, fd]: unknown[]) => {
      leave(pending);
      open(fd, opening);
    };
    enter(pending);
    try {
      return proceed(args.with(-1, beforeCall(callback as Callable, opened)));
    } catch (error) {
      leave(pending);
      throw error;
    }
  });
  for (const key of ["close", "closeSync"]) {
    patches.add(fs, key, (_, args, proceed) => {
      forget(args[0]);
      return proceed(args);
    });
  }
  const stopListening = listen();
  return () => {
    patches.restore();
    stopListening();
  };
}
