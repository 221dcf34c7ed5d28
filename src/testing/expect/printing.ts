// A runner prints a failed assertion after the test's scopes have ended, and has no hook that says
// so. Its own reads are told by the stack, and are let through.
import { inspect } from "node:util";
import { callers, isCalledFrom, originOf } from "../../errors/callers.js";
import { isUsers } from "../../errors/stack.js";
import { deathOf, Handle } from "../../core/handle.js";
import type { Printing } from "../../core/observer.js";
import { copyData } from "../../data/copy.js";
import { remains } from "../record/check.js";

const PRINTERS = /^(@vitest\/)?pretty-format$/;

const RUNNERS = new RegExp(
  `^(${[
    "vitest|@vitest/(expect|runner|snapshot|spy|utils|pretty-format)|chai|loupe|mocha",
    "expect|pretty-format|@jest/(expect|expect-utils|get-type|snapshot-utils)",
    "jest-(circus|diff|get-type|matcher-utils|message-util|mock|runner|snapshot|util|worker)",
  ].join("|")})$|^node:(assert|internal/(assert|util/comp|test_runner|error_serdes|child_process))`,
);

/** Whether a runner is calling: itself, or through a package that its printer uses. */
function isRunnerCalling(): boolean {
  const frames = callers().filter(({ file }) => file && file !== "native");
  const user = frames.findIndex(isUsers);
  const origins = frames.slice(0, user < 0 ? undefined : user).map(originOf);
  return RUNNERS.test(origins[0] ?? "") || origins.some((origin) => PRINTERS.test(origin));
}

/** These copy an ordinary object field by field before they make a diff, and leave any other whole. */
const COPIERS = /^(vitest|@vitest\/utils|mocha)$/;

// A copy of a handle would show its loans, and not what it holds. So to them it is no ordinary object.
Object.defineProperty(Handle.prototype, Symbol.toStringTag, {
  get(this: Handle) {
    return isCalledFrom(COPIERS) ? this._type : undefined;
  },
  configurable: true,
});

function lastContents(handle: Handle): unknown {
  const cell = handle._cell as Handle["_cell"] & { contents?: unknown };
  const value = "contents" in cell ? cell.contents : (cell.value ?? remains.of.get(cell));
  if (value === undefined) return `${handle._type}(<${deathOf(handle._loan) ?? "empty"}>)`;
  return (Object.create(handle, { _cell: { value: { value } } }) as Handle)._peek();
}

function lastText(handle: Handle): string {
  // The owners inside it have ended too.
  const shown = copyData(lastContents(handle), (node) =>
    node instanceof Handle ? { [inspect.custom]: () => lastText(node as Handle) } : node,
  );
  return `${handle._type}(${inspect(shown, { depth: 8, breakLength: Infinity })})`;
}

export const printing: Printing = {
  isRunnerCalling,
  isPrinterCalling: () => isCalledFrom(PRINTERS),
  remainsOf: (cell) => remains.of.get(cell),
  lastContents,
  lastText,
};
