// A collection in which the checks' own records keep nothing alive.
import { fullCollection } from "../heap/gc.js";
import { forgetFreeLocks, remains, running } from "../record/check.js";
import { pause } from "../record/pause.js";
import { tidyAll } from "../record/tidy.js";
import { letGoOfOwners } from "./owners.js";

export async function collectGarbage(waitMs = 0): Promise<void> {
  remains.of = new WeakMap();
  forgetFreeLocks();
  for (const { owners } of running) if (owners) letGoOfOwners(owners);
  tidyAll();
  // What a `WeakRef` has been made for or has given stays alive to the end of that turn.
  await pause(waitMs);
  fullCollection();
}
