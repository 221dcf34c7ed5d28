// Loads the library both ways in one process.
import * as imported from "ownership-ts";
import { track } from "ownership-ts/testing";
import required from "./required.cjs";

const resource = { [Symbol.dispose]() {} };
const { leaks } = track(() => required.own(resource, { name: "required" }));
let error;
try {
  imported.own(resource);
} catch (caught) {
  error = caught;
}
console.log(
  JSON.stringify({
    leaks: leaks.map((leak) => leak.name),
    secondOwner: error instanceof required.MoveError,
    instance: required.own(1) instanceof imported.Owned,
    missing: Object.keys(required).filter((name) => imported[name] !== required[name]),
  }),
);
