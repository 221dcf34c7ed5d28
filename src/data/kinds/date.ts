import { callers } from "../../errors/callers.js";
import { OBJECT_ROWS, reads, table, writes, type Row } from "./rows.js";

const isCopying = () => /^(new )?Date$/.test(callers()[0]?.name);

/** Whether a stack shows `new Date` just now. */
const canTell = () => !!+new Date({ valueOf: () => +isCopying() } as never);

/**
 * `new Date(view)` and `view + ""` both ask for the default primitive, which is text that leaves the
 * milliseconds out. So the first gets an exact form, and where we cannot tell them apart both do.
 */
const converts: Row = (view, method, args, key) => {
  const result = reads(view, method, args, key);
  const time = (view.bare as Date).getTime();
  if (args[0] !== "default" || Object.is(Date.parse(result as string), time)) return result;
  return !isCopying() && canTell() ? result : new Date(time).toISOString();
};

const forUnits = (verb: string) =>
  "Date FullYear Hours Milliseconds Minutes Month Seconds".replace(
    /\w+/g,
    `${verb}$& ${verb}UTC$&`,
  );

export const DATE = table(
  OBJECT_ROWS,
  [
    reads,
    forUnits("get"),
    `getDay getUTCDay getTime getTimezoneOffset getYear toDateString toGMTString toISOString toJSON
    toLocaleDateString toLocaleString toLocaleTimeString toString toTemporalInstant toTimeString
    toUTCString valueOf`,
  ],
  [writes, forUnits("set"), "setTime setYear"],
  [converts, Symbol.toPrimitive],
);
