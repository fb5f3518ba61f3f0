// Predicts what `echo`, `printf`, `cat` and `tee` print. `tfmend guard` judges a command without running it, and needs
// that text if the text goes on to a shell, as in `echo "terraform apply" | bash`. UNKNOWN marks text that is known
// only when the command runs.
import { isFlag, programName, UNKNOWN } from "../words.js";

/**
 * These commands print only shell settings, so they count as printing nothing. That allows
 * `eval "$(direnv export bash)"`.
 */
const PRINTS_SETTINGS =
  /^(?:ssh-agent|direnv (?:export|hook)|\w+env init|fnm env|brew shellenv|mise (?:env|activate)|aws configure export-credentials)(?: |$)/;

/** Returns what a command prints, or UNKNOWN if its words and its input do not tell. */
export function predictOutput([program = "", ...args]: readonly string[], stdin: string | undefined): string {
  const name = programName(program);
  if (name === "echo") return echoOutput(args);
  if (name === "printf") return printfOutput(args[0] === "--" ? args.slice(1) : args);
  // `tee`, and `cat` without a file, print their input.
  if (name === "tee" || (name === "cat" && args.every(isFlag))) return stdin ?? UNKNOWN;
  return PRINTS_SETTINGS.test([name, ...args.slice(0, 2)].join(" ")) ? "" : UNKNOWN;
}

function echoOutput(args: readonly string[]): string {
  const firstNonFlag = args.findIndex((word) => !/^-[neE]+$/.test(word));
  const words = firstNonFlag < 0 ? args : args.slice(firstNonFlag);
  return `${decodeEscapes(words.join(" "))}\n`;
}

/**
 * Returns what printf prints. A flag such as `-v`, or any placeholder other than `%s`, makes the output UNKNOWN. printf
 * repeats its format until the values run out.
 */
function printfOutput([format = "", ...values]: readonly string[]): string {
  if (isFlag(format) || /%[^s]/.test(format)) return UNKNOWN;
  let text = "";
  do {
    text += decodeEscapes(format).replaceAll("%s", () => values.shift() ?? "");
  } while (values.length > 0 && format.includes("%s"));
  return text;
}

/** Decodes `\n` and `\t`. A hexadecimal or octal escape, such as `\x61`, becomes UNKNOWN. */
function decodeEscapes(text: string): string {
  return text
    .replaceAll("\\n", "\n")
    .replaceAll("\\t", "\t")
    .replace(/\\[x0-7]\w*/g, UNKNOWN);
}
