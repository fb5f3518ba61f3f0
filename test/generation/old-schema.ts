import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { run } from "../support/cli.js";
import { mirrorOf, requireProviderIn } from "../trial/rig.js";

/** The resource types of the real v4, each as a list of fields. */
export async function readOldSchema(binary, folder) {
  writeFileSync(join(folder, "main.tf"), "");
  requireProviderIn(folder);
  const options = { cwd: folder, env: mirrorOf(folder, { "4.52.5": binary }), reject: true };
  await run("terraform", ["init"], options);
  const { stdout } = await run("terraform", ["providers", "schema", "-json"], options);
  const [{ resource_schemas: types }] = Object.values(JSON.parse(stdout).provider_schemas);
  return Object.fromEntries(Object.entries(types).map(([type, { block }]) => [type, fieldsOf(block, "")]));
}

/** An argument has a `type`, and a nested block has `fields`. */
function fieldsOf({ attributes = {}, block_types: blocks = {} }, prefix) {
  const isSettable = ([name, { required, optional }]) => required || (optional && prefix + name !== "id");
  const settable = Object.entries(attributes).filter(isSettable);
  const nested = Object.entries(blocks).filter(([name]) => name !== "timeouts");
  return [
    ...settable.map(([name, attribute]) => argumentField(name, attribute, prefix)),
    ...nested.map(([name, { block, nesting_mode: mode, min_items: least = 0, max_items: most }]) => ({
      name,
      pattern: prefix + name,
      fields: fieldsOf(block, `${prefix}${name}.`),
      isRequired: least > 0,
      isSingle: most === 1 || mode === "single",
      isSet: mode === "set",
      conflicts: conflictsIn(block.description ?? ""),
    })),
  ];
}

function argumentField(name, { type, nested_type: nested, required = false, description = "" }, prefix) {
  const inner = nested && fieldsOf(nested, `${prefix}${name}.`).map((field) => [field.name, field.type]);
  return {
    name,
    pattern: prefix + name,
    type: inner ? ["object", Object.fromEntries(inner)] : type,
    isRequired: required,
    isSet: type?.[0] === "set",
    choices: quotedAfter(description, /Available values: ([^]*?)(?:\.\s|\.$|$)/),
    conflicts: conflictsIn(description),
  };
}

const conflictsIn = (description) =>
  quotedAfter(description, /(?:Conflicts with|Must provide only one of:?) ((?:`\w+`(?:, )?)+)/);

/** The schema gives its constraints only in words, such as "Available values: `on`, `off`." */
function quotedAfter(description, phrase) {
  const [, list = ""] = phrase.exec(description) ?? [];
  return [...list.matchAll(/`([^`]*)`/g)].map(([, word]) => word.replace(/^""$/, ""));
}
