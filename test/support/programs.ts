import { existsSync, symlinkSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { describe } from "vitest";
import { scratch } from "./files.js";
import { describeWithTerraform } from "./terraform.js";

function find(variable, name) {
  if (process.env[variable]) return { variable, path: resolve(process.env[variable]) };
  const onPath = name ? process.env.PATH.split(delimiter).map((folder) => join(folder, name)) : [];
  return { variable, path: onPath.find((path) => existsSync(path)) };
}

/** 1.12.4 or later. */
export const TOFU = find("TFMEND_TEST_TOFU", "tofu");
/** A release that cannot move between types, such as 1.12.3. */
export const OLD_TOFU = find("TFMEND_TEST_OLD_TOFU");
/** 1.5. */
export const OLD_TERRAFORM = find("TFMEND_TEST_OLD_TERRAFORM");
export const TERRAGRUNT = find("TFMEND_TEST_TERRAGRUNT", "terragrunt");
export const MOTO = find("TFMEND_TEST_MOTO", "moto_server");

/** Without one of the programs, these tests are skipped with a warning. */
export function describeWith(programs, title, define) {
  const missing = programs.filter(({ path }) => !path).map(({ variable }) => variable);
  if (missing.length === 0) return describeWithTerraform(title, define);
  process.stderr.write(`SKIPPED: "${title}" cannot run without ${missing.join(" and ")}.\n`);
  return describe.skip(title, define);
}

/** A PATH that starts with the given programs, under the given names. */
export function withPrograms(programs, PATH = process.env.PATH) {
  const folder = scratch();
  for (const [name, { path }] of Object.entries(programs)) symlinkSync(path, join(folder, name));
  return folder + delimiter + PATH;
}
