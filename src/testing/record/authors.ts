// Whose code a frame is in, where that is neither the user's nor an ordinary package's.
import fs from "node:fs";
import { originOf } from "../../errors/callers.js";
import type { Frame } from "../../errors/stack.js";
import { siteHere } from "./stacks.js";

const anyOf = (...names: string[]) => new RegExp(`^(${names.join("|")})$`);

/** The runners that are made of several packages. */
const RUNNERS = [
  anyOf("vitest|vite-node|tinypool|@vitest/[\\w-]+"),
  anyOf(
    "jest|@jest/[\\w-]+|@happy-dom/jest-environment",
    "jest-(circus|cli|environment-(jsdom|node)|haste-map|jasmine2|runner|runtime|snapshot|util|worker)",
  ),
  anyOf("mocha|workerpool"),
  anyOf("jasmine|jasmine-core"),
  anyOf("ava"),
];
const ALWAYS_RUNNERS = anyOf("node:internal/test_runner/.*|@sinonjs/fake-timers");
const SPIES = anyOf("@vitest/spy|tinyspy|jest-mock|sinon|node:internal/test_runner/mock/mock");
const DOMS = anyOf("jsdom|happy-dom");

/** A hook asks about the same few files again and again. */
const origins = new Map<string, string>();

function packageOf(frame: Frame): string {
  if (origins.size > 10_000) origins.clear();
  if (!origins.has(frame.file)) origins.set(frame.file, originOf(frame));
  return origins.get(frame.file)!;
}

/** A file as a frame, to ask whose it is. */
export const frameOf = (file: string): Frame => ({ name: "", file, line: 0, column: 0 });

/** The package whose script has started this process. */
function launcher(): string {
  try {
    return originOf(frameOf(fs.realpathSync(process.argv[1])));
  } catch {
    return "";
  }
}

let launchedBy: string | undefined;
let runner: RegExp | undefined;

/**
 * Learns which runner runs the tests: the one that has started the process, or else the one that is
 * calling. Any other is a package that the program uses.
 */
export function noteRunner(): void {
  if (runner) return;
  launchedBy ??= launcher();
  const callers = [launchedBy, ...siteHere().unmapped.map(packageOf)];
  runner = callers.flatMap((origin) => RUNNERS.filter((names) => names.test(origin)))[0];
}

export function isRunner(frame: Frame): boolean {
  const origin = packageOf(frame);
  return (
    ALWAYS_RUNNERS.test(origin) || (runner?.test(origin) ?? (!!origin && origin === launchedBy))
  );
}

/** A spy only passes a call on. */
export const isSpy = (frame: Frame): boolean => SPIES.test(packageOf(frame));
export const isDom = (frame: Frame): boolean => DOMS.test(packageOf(frame));
export const isNodes = ({ file }: Frame): boolean => /^(node|ext):/.test(file);

/** Node, a DOM environment or the runner: what a program runs on, and no part of it. */
export const isPlatform = (frame: Frame): boolean =>
  isNodes(frame) || isDom(frame) || isRunner(frame);
