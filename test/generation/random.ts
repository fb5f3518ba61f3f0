import { createHash } from "node:crypto";

/** Choices that follow from a seed, so that a run can be repeated. */
export function randomFrom(seed) {
  let calls = 0;
  const next = () => createHash("md5").update(`${seed} ${calls++}`).digest().readUInt32BE() / 2 ** 32;
  const pick = (items) => items[Math.floor(next() * items.length)];
  return {
    pick,
    chance: (probability) => next() < probability,
    /** At most `count` different items. */
    several: (items, count) => [...new Set(Array.from({ length: count }, () => pick(items)))],
  };
}
