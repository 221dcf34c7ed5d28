// What runs without an error, and makes a second owner or a second lock where one was meant.
import type { Frame } from "../graph/frame.js";
import type { Value } from "../graph/value.js";
import type { Node } from "../syntax/estree.js";

/** Notes a mutable view that becomes the value of a new owner. A shared one is cloned, which is fine. */
export function findSecondOwner(
  { flow, types, expectedToThrow }: Frame,
  value: Value | undefined,
): void {
  const place = value?.view ? value.place : undefined;
  const handle = place && types.handle(place.type);
  if (!handle || handle.role === "shared" || handle.immutable || expectedToThrow) return;
  // The view of a resource is only a reference to it.
  const isData = place.contract ? !place.contract.shallow : types.isData(value!.type);
  if (isData && !types.handle(value!.type)) flow.seconds.push({ node: value!.node, what: "owner" });
}

export function noteSecondLock({ flow, expectedToThrow }: Frame, node: Node): void {
  if (!expectedToThrow) flow.seconds.push({ node, what: "lock" });
}
