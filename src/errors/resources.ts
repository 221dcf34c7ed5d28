// The messages of `resource()`. They stand apart so that a bundle without it leaves them out.
import { ownerIsDead, type Ending, type Purpose } from "./messages.js";
import { atCaller } from "./stack.js";

/** `key` is the method's name, or `undefined` if the resource itself was called. */
export const callInFlight = (key: PropertyKey | undefined): Purpose => ({
  what: key === undefined ? "a call is in flight" : `\`${String(key)}()\` is in flight`,
  help: "await the call first, as in `return await …`. If it is meant to stay pending until the resource closes, list the method in `detached`",
  label: "called",
});

export const borrowedByResource = (name: string): Purpose => ({
  what: `\`${name}\` borrows from it`,
  help: `drop \`${name}\` first, or keep the two in one scope`,
  label: "borrowed",
});

export const noSuchMethod = (option: string, key: PropertyKey, name: string) =>
  atCaller(
    new TypeError(
      `\`options.${option}\` names \`${String(key)}\`, which is no method of \`${name}\``,
    ),
  );

export const noDestructor = (name: string, likely: string[]) =>
  atCaller(
    new TypeError(
      `\`${name}\` has no destructor: give the \`drop\` or \`dropAsync\` option` +
        (likely.length ? `, perhaps ${likely.map((key) => `"${key}"`).join(" or ")}` : ""),
    ),
  );

export const dropReturnedPromise = (name: string) =>
  atCaller(
    new TypeError(
      `the \`drop\` of \`${name}\` returned a promise, which nothing awaits: give it as \`dropAsync\`, and use \`await using\``,
    ),
  );

export const noSuchMember = (key: PropertyKey, name: string) =>
  atCaller(
    new TypeError(
      `\`options.afterDrop\` names \`${String(key)}\`, which is no field or method of \`${name}\``,
    ),
  );

/** The use of a dropped resource's `value`, or with `key` of one of its members. */
export const resourceIsDropped = (name: string, ending: Ending, key?: PropertyKey) =>
  ownerIsDead(
    name,
    ending,
    `. If ${key === undefined ? "a member" : `\`${String(key)}\``} is safe to use afterwards, list it in the \`afterDrop\` option`,
  );
