import { readFileSync } from "node:fs";
import { fixture } from "../files.js";

/** The production estate twice over, the second time in a module and with IDs of its own: 624 instances. */
export function largeStateText() {
  const text = readFileSync(fixture("estate/prod.tfstate"), "utf8");
  const state = JSON.parse(text);
  const copy = JSON.parse(text.replace(/"([0-9a-f])([0-9a-f-]{31,35})"/g, (_, first, rest) => `"${rest}${first}"`));
  for (const resource of copy.resources) resource.module = ["module.second", resource.module].filter(Boolean).join(".");
  return JSON.stringify({ ...state, resources: [...state.resources, ...copy.resources] });
}
