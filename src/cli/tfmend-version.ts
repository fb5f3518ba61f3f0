import { readFileSync } from "node:fs";
import { packageFile } from "../base/files/package-file.js";

/** Returns tfmend's own version from its package.json, such as "0.1.0". */
export function tfmendVersion(): string {
  return (JSON.parse(readFileSync(packageFile("package.json"), "utf8")) as { version: string }).version;
}
