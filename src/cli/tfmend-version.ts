import { readFileSync } from "node:fs";
import { packageFile } from "../base/files/package-file.js";

export function tfmendVersion(): string {
  return (JSON.parse(readFileSync(packageFile("package.json"), "utf8")) as { version: string }).version;
}
