import { filesIn, fixture } from "./files.js";
import { block, runFix } from "./run-fix.js";

export const V4 = block(
  "terraform",
  "required_providers {",
  '  cloudflare = { source = "cloudflare/cloudflare", version = "~> 4.0" }',
  "}",
);

/** Converts a `main.tf` that is on v4. `text` is the result on one line, and `said` all that `fix` says. */
export async function converted(main, { state = [], files = {}, ...options } = {}) {
  const result = await runFix({ "versions.tf": V4, "main.tf": main, ...files }, state, options);
  return { ...result, text: result.words(), said: [...result.warnings, result.left].join("\n") };
}

/** The same for a folder of fixtures/cases/meaning. */
export function convertedCase(name, options = {}) {
  const files = filesIn(fixture("cases/meaning", name));
  return converted(files["main.tf"], { ...options, files });
}
