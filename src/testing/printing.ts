// A runner prints a failed assertion after the test's scopes have ended, and has no hook that says
// so. Its own reads are told by the stack, and are let through.
import { isCalledFrom } from "../errors/callers.js";

const PRINTERS = /^(@vitest\/)?pretty-format$/;

const RUNNERS = new RegExp(
  `^(${[
    "vitest|@vitest/(expect|runner|snapshot|spy|utils|pretty-format)|chai|loupe|mocha",
    "expect|pretty-format|@jest/expect(-utils)?",
    "jest-(circus|diff|matcher-utils|message-util|mock|runner|snapshot|util|worker)",
  ].join("|")})$|^node:(assert|internal/(assert|util/comp|test_runner|error_serdes|child_process))`,
);

export const isPrinting = (only?: "printer"): boolean => isCalledFrom(only ? PRINTERS : RUNNERS);
