// The hints must survive the trip through the published declarations.
import { drop, format, own, Vec, type Owned, type Ref, type Slice } from "ownership-ts";
import { track, type Report } from "ownership-ts/testing";

export function hints(reference: Ref<{ ids: number[] }>, owner: Owned<number>): Report {
  // @ts-expect-error: read-only at every depth
  reference.value.ids.push(1);
  // @ts-expect-error: one argument is missing
  format("{} {}", 1);
  // @ts-expect-error: needs `await using`
  own({}, { dropAsync: async () => {} }).drop();
  drop(owner);
  // @ts-expect-error: dropped
  owner.move();
  return track((): Slice<number> => Vec.of(1));
}
