import { count } from "../../base/words.js";
import { examine } from "../../doctor/examine.js";
import { loadSettings } from "../../settings/load-settings.js";
import { choosePack } from "../choose-pack.js";
import { Exit, type ExitCode } from "../exit-code.js";
import type { EnvOptions, FormatOptions } from "../options.js";
import { nextLine, paint, print, printJson } from "../terminal.js";

const COLOURS = { ok: paint.green, warning: paint.yellow, problem: paint.red.bold, unknown: paint.dim };
const INDENT = " ".repeat(24);

export async function doctor({
  env,
  format,
  for: source,
}: EnvOptions & FormatOptions & { for?: string }): Promise<ExitCode> {
  const checks = await examine({ root: ".", ...choosePack(await loadSettings("."), source) }, env);
  const problems = checks.filter(({ status }) => status === "problem").length;
  if (format === "json") printJson({ formatVersion: 1, checks });
  else {
    const lines = checks.flatMap(({ name, status, message, help }) => [
      `${COLOURS[status](status.padEnd(8))}${name.padEnd(16)}${message.replaceAll("\n", `\n${INDENT}`)}`,
      ...(help ? [paint.dim(INDENT + help)] : []),
    ]);
    print(
      ...lines,
      "",
      nextLine(problems ? `mend the ${count(problems, "problem")}, then run \`tfmend doctor\` again.` : "tfmend pull"),
    );
  }
  return problems ? Exit.needsUser : Exit.fine;
}
