import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { estate } from "../support/estates/estate.js";

/** The test environment, pushed and applied. */
export async function upgraded() {
  const me = await estate();
  await me.enter("test");
  await me.repair();
  await me.ok("verify");
  await me.ok("push", "--confirm", "test");
  await me.apply();
  return me;
}

export const objectNamed = ({ store }, name) => Object.values(store).find((object) => object.name === name);

export function edit({ folder }, file, from, to) {
  const text = readFileSync(join(folder, file), "utf8");
  const edited = text.replace(from, to);
  expect(edited, `${file} does not hold ${from}`).not.toBe(text);
  writeFileSync(join(folder, file), edited);
  return () => writeFileSync(join(folder, file), text);
}

export async function verdictOn(me, planArguments, ...flags) {
  await me.plan("-out=tf.plan", ...planArguments);
  return JSON.parse((await me.cli("verify", "tf.plan", "--format", "json", ...flags)).stdout);
}
