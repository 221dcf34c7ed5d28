import { createHash } from "node:crypto";

/** A seeded generator whose numbers never change, as the recorded answers depend on them. */
export function random(seed) {
  let block = Buffer.alloc(0);
  let blocks = 0;
  const float = () => {
    if (!block.length) block = createHash("sha512").update(`${seed}:${blocks++}`).digest();
    const value = block.readUInt32LE();
    block = block.subarray(4);
    return value / 2 ** 32;
  };
  const int = (below) => Math.floor(float() * below);
  return {
    int,
    chance: (probability) => float() < probability,
    pick: (items) => items[int(items.length)],
    list: (most, make) => Array.from({ length: int(most + 1) }, make),
  };
}
