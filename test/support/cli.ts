import { join } from "node:path";
import { execa } from "execa";
import { ROOT } from "./files.js";

export const BIN = join(ROOT, "bin/tfmend.js");

/** The machine's environment without its credentials, and with the API's address on a closed loopback port. */
export const CLEAN_ENV = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(CLOUDFLARE_|AWS_|TF_|FORCE_COLOR)/.test(name)),
  ),
  CLOUDFLARE_BASE_URL: "http://127.0.0.1:9/client/v4",
  CHECKPOINT_DISABLE: "1",
  // So that a test can look for a whole sentence. The tests of the layout set their own.
  COLUMNS: "10000",
};

/** Runs a program to its end. It never rejects: look at `exitCode`. */
export function run(program, args, { env = {}, ...options } = {}) {
  const stdin = "input" in options ? {} : { stdin: "ignore" };
  return execa(program, args, {
    reject: false,
    all: true,
    extendEnv: false,
    env: { ...CLEAN_ENV, ...env },
    ...stdin,
    ...options,
  });
}

export const tfmend = (args, options) => run(process.execPath, [BIN, ...args], options);
