import { formatCount } from "../../base/text/words.js";
import { runDoctorChecks } from "../../doctor/run-checks.js";
import { loadSettings } from "../../settings/load-settings.js";
import { choosePack } from "../choose-pack.js";
import { Exit, type ExitCode } from "../exit-code.js";
import type { EnvOptions, FormatOptions } from "../options.js";
import { doctorText } from "../report/doctor-text.js";
import { print, printJson } from "../terminal/output.js";

/**
 * Runs `tfmend doctor`, which checks that Terraform, the provider, the repository and the API token are ready for an
 * upgrade of the current folder. Prints a row for each check, such as `ok  validate  The configuration is valid.` Only
 * the status `problem` makes the exit code 2, and `warning` does not.
 */
export async function doctor(options: EnvOptions & FormatOptions & { for?: string }): Promise<ExitCode> {
  const { pack, settings } = choosePack(await loadSettings("."), options.for);
  const checks = await runDoctorChecks({ root: ".", pack, settings }, options.env);
  const problemCount = checks.filter(({ status }) => status === "problem").length;
  // The second argument of `doctorText` is the text of the report's `Next:` line.
  if (options.format === "json") printJson({ formatVersion: 1, checks });
  else if (problemCount === 0) print(doctorText(checks, "tfmend upgrade"));
  else print(doctorText(checks, `fix the ${formatCount(problemCount, "problem")}, then run \`tfmend doctor\` again.`));
  return problemCount > 0 ? Exit.needsUser : Exit.fine;
}
