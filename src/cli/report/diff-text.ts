import { paint } from "../terminal/output.js";

/** Colours the diff that `tfmend fix` prints: headers bold, added lines green and removed lines red. */
export function colouredDiff(diff: string): string {
  return diff.replace(/^[-+@].*/gm, (line) => {
    if (/^(?:--- |\+\+\+ |@)/.test(line)) return paint.bold(line);
    return line.startsWith("+") ? paint.green(line) : paint.red(line);
  });
}
