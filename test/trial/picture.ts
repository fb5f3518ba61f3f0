// Writes the README's picture from a real run of `upgrade` in tmux, on a folder that the real v4 has applied.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { stripVTControlCharacters as plain } from "node:util";
import { COLUMNS, toSvg } from "../../scripts/to-svg.js";
import { BIN, run } from "../support/cli.js";
import { fixture, ROOT } from "../support/files.js";
import { openRig } from "./rig.js";
import { applyUnderV4 } from "./upgrade.js";

const ANSWERS = [
  [/^\? (Write these edits|Install provider)/, ["y"]],
  [/^\? To (approve|push)/, ["default", "Enter"]],
];
/** How many lines are shown of each step's start. Its answered prompts are shown too. */
const SHOWN = { doctor: 0, pull: 1, analyse: 3, fix: 12, plan: 1, approve: 0, run: 0, verify: 2, push: 0 };

const { TFMEND_TEST_PREVIOUS_PROVIDER: previous, TFMEND_TEST_PROVIDER: target } = process.env;
if (!previous || !target) throw new Error("Set TFMEND_TEST_PREVIOUS_PROVIDER and TFMEND_TEST_PROVIDER.");
const into = mkdtempSync(join(tmpdir(), "tfmend-picture-"));
const rig = await openRig(fixture("cases/configs/policy-from-variable"), { previous, target, into });
const env = { ...rig.env, NO_COLOR: undefined, TERM: "xterm", LANG: "C.UTF-8" };
const tmux = (...args) => run("tmux", ["-S", join(into, "tmux"), ...args], { cwd: rig.folder, env });
try {
  await applyUnderV4(rig);
  writeFileSync(join(rig.folder, ".gitignore"), "*.tfstate*\n");
  await tmux(
    "new-session",
    "-d",
    "-x",
    String(COLUMNS),
    "-y",
    "400",
    `'${process.execPath}' '${BIN}' upgrade; echo ENDED; sleep 60`,
  );
  const lines = await answerUntilTheEnd();
  if (process.argv.includes("--print")) console.log(plain(lines.join("\n")));
  if (!lines.some((line) => line.includes("terraform apply"))) throw new Error(plain(lines.join("\n")));
  writeFileSync(join(ROOT, "docs/upgrade.svg"), toSvg(["$ tfmend upgrade", ...shortened(lines)]));
  console.log("Wrote docs/upgrade.svg");
} finally {
  await tmux("kill-server");
  await rig.close();
  rmSync(into, { recursive: true });
}

async function answerUntilTheEnd() {
  for (let left = 300; ; left--) {
    await sleep(700);
    const lines = (await tmux("capture-pane", "-p", "-e")).stdout.trimEnd().split("\n");
    const last = plain(lines.at(-1));
    if (last === "ENDED" || left === 0) return lines.slice(0, -1);
    const [, keys] = ANSWERS.find(([prompt]) => prompt.test(last)) ?? [];
    if (keys) await tmux("send-keys", ...keys);
  }
}

function shortened(lines) {
  const starts = lines.flatMap((line, at) => (/^\[\d\/9\]/.test(plain(line)) ? [at] : []));
  const end = lines.findLastIndex((line) => plain(line).startsWith("Next:"));
  const steps = starts.flatMap((start, index) => {
    const [heading, ...all] = lines.slice(start, starts[index + 1] ?? end).filter((line) => plain(line).trim());
    // Of several verdicts, the last one stands.
    const from = Math.max(
      0,
      all.findLastIndex((line) => plain(line).startsWith("Verdict:")),
    );
    const rest = all.slice(from);
    const most = SHOWN[/\] (\w+)/.exec(plain(heading))[1]];
    const prompts = rest.slice(most).filter((line) => plain(line).startsWith("✔"));
    return [
      heading,
      ...(from > 0 ? ["\u001b[2m..."] : []),
      ...rest.slice(0, most),
      ...(rest.length > most + prompts.length ? ["\u001b[2m..."] : []),
      ...prompts,
    ];
  });
  return [lines[0], ...steps, "", ...lines.slice(end)];
}
