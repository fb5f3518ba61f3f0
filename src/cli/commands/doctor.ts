import { count } from "../../base/text/words.js";
import { runDoctorChecks } from "../../doctor/run-checks.js";
import { loadSettings } from "../../settings/load-settings.js";
import { choosePack } from "../choose-pack.js";
import { Exit, type ExitCode } from "../exit-code.js";
import type { EnvOptions, FormatOptions } from "../options.js";
import { doctorText } from "../report/doctor-text.js";
import { print, printJson } from "../terminal/output.js";

export async function doctor({
  env,
  format,
  for: source,
}: EnvOptions & FormatOptions & { for?: string }): Promise<ExitCode> {
  const checks = await runDoctorChecks({ root: ".", ...choosePack(await loadSettings("."), source) }, env);
  const problems = checks.filter(({ status }) => status === "problem").length;
  if (format === "json") printJson({ formatVersion: 1, checks });
  else {
    const next = problems
      ? `mend the ${count(problems, "problem")}, then run \`tfmend doctor\` again.`
      : "tfmend upgrade";
    print(doctorText(checks, next));
  }
  return problems ? Exit.needsUser : Exit.fine;
}
