import { kindOf, type Kind } from "../../core/objects/shapes.js";
import { staysBare } from "../../view/bare.js";
import { ARRAY } from "./array.js";
import { BYTES } from "./bytes.js";
import { MAP, SET } from "./collections.js";
import { DATE } from "./date.js";
import { OBJECT_ROWS, table, type Table } from "./rows.js";

export const TABLES: Record<Kind, Table> = {
  Object: table(OBJECT_ROWS),
  Array: ARRAY,
  Map: MAP,
  Set: SET,
  Date: DATE,
  Bytes: BYTES,
  Instance: table(),
};

/** The kind of view that `value` gets, or `undefined` if it is handed out bare. */
export function viewKindOf(value: object): Kind | undefined {
  const kind = kindOf(value);
  return kind === "Instance" && staysBare(value) ? undefined : kind;
}
