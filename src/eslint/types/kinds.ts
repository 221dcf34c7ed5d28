// The kinds of object that the analysis treats specially.
import { present, type Type, type Types } from "./types.js";

export const isPromise = (types: Types, type: Type): boolean => types.has(type, "then");

/** A stream or an iterator, which goes back to its source for each item. */
export const isLazy = (types: Types, type: Type): boolean =>
  ["next", "pipe", "getReader"].some((name) => types.has(type, name)) ||
  types.hasSymbol(type, "asyncIterator");

/** A typed array, a `Buffer` or a `DataView`. */
export const isBytes = (types: Types, type: Type): boolean =>
  types.has(type, "byteOffset") && types.has(type, "buffer");

/** What a view hands out as it is. */
export const isBare = (types: Types, type: Type): boolean =>
  isPromise(types, type) ||
  present(type).some(
    (option) =>
      option.getCallSignatures().length > 0 ||
      (types.has(option, "byteLength") && !isBytes(types, option)) ||
      (types.has(option, "stack") && types.has(option, "message")),
  );

/** The disposables of Node's that hold a descriptor until they are closed. */
const HELD_BY_NODE = /^(FileHandle|Dir|DatabaseSync|Disposable\w*|AsyncDisposable\w*)$/;

/**
 * A disposable that programs rightly leave alone: a timer, a server, a stream, an iterator or a
 * mock. Each ends by itself, or lasts as long as the process.
 */
export const isSeldomDisposed = (types: Types, type: Type): boolean =>
  !!types.resources.find(type)?.exempt ||
  isLazy(types, type) ||
  ["listen", "unref", "mockRestore"].some((name) => types.has(type, name)) ||
  present(type).some(({ symbol }) => {
    const file = symbol?.declarations?.[0]?.getSourceFile().fileName;
    return !!file?.includes("/@types/node/") && !HELD_BY_NODE.test(symbol.name);
  });

/** An owner, also behind a shared borrow, where it has a reference's type with a `state`. */
export const isOwnerType = (types: Types, type: Type): boolean =>
  !!types.handle(type) && types.has(type, "state");

/** Whether a field of `type` is an owner. */
export const holdsOwner = (types: Types, type: Type): boolean =>
  present(type).some((option) =>
    types.fields(option).some((field) => types.handle(field)?.role === "owner"),
  );

/** The methods that close `type`, if the table of resources has it. */
export const closersOf = (types: Types, type: Type): readonly string[] | undefined =>
  types.resources.find(type)?.exempt ? undefined : types.resources.find(type)?.closedBy;

/** Whether a part of this type lets other code end, or go on using, the object that it is from. */
export const canStandForWhole = (types: Types, type: Type): boolean =>
  !types.handle(type) &&
  (!!types.disposal(type) ||
    isLazy(types, type) ||
    ["getWriter", "writable", "readable", "close", "on"].some((name) => types.has(type, name)) ||
    present(type).some((option) => option.getCallSignatures().length > 0));

/** The language's own promise, which is at work whether or not anything awaits it. */
export const isRealPromise = (type: Type): boolean =>
  present(type).some(({ symbol }) => symbol?.name === "Promise");
