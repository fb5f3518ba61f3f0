import { execa, type Options } from "execa";
import { packageFile } from "../../src/base/files/package-file.js";

export const BIN = packageFile("bin", "tfmend.js");
const REPORT_USAGE =
  "data:text/javascript,process.on('exit',()=>console.log('\\n'+JSON.stringify(process.resourceUsage())))";

export interface Measurement {
  readonly seconds: number;
  /** Of the command and the children that it waited for, on all cores. */
  readonly processorSeconds: number;
  readonly stdout: string;
}

/** Node.js has no way to ask for a child's processor time, and bash has. */
const TIMED = 'TIMEFORMAT="%R %U %S"; time "$@"';

/** One run of a command. Exit code 2 is a result, not a failure. */
export async function measure(program: string, args: readonly string[], options: Options = {}): Promise<Measurement> {
  // Node takes longer to load extra certificates than to start, which would flatter every ratio.
  const env = { NODE_EXTRA_CA_CERTS: undefined, CHECKPOINT_DISABLE: "1", LC_NUMERIC: "C", ...options.env };
  const result = await execa("bash", ["-c", TIMED, "bash", program, ...args], { ...options, env, reject: false });
  const stderr = String(result.stderr);
  if (result.exitCode !== 0 && result.exitCode !== 2) throw new Error(`${program} ${args.join(" ")} failed: ${stderr}`);
  const [seconds = NaN, user = NaN, system = NaN] = stderr.split(/\s/).slice(-3).map(Number);
  return { seconds, processorSeconds: user + system, stdout: String(result.stdout) };
}

export type CommandLine = readonly [program: string, ...args: string[]];

/** The medians of some commands. They take turns, so that a busy moment costs each of them alike. */
export async function sideBySide<Name extends string>(
  runs: number,
  commands: Record<Name, CommandLine>,
  options: Options = {},
): Promise<Record<Name, Measurement>> {
  const all = Object.entries<CommandLine>(commands).map(([name, line]) => ({ name, line, taken: [] as Measurement[] }));
  for (let run = 0; run < runs; run++) {
    for (const { line, taken } of all) taken.push(await measure(line[0], line.slice(1), options));
  }
  return Object.fromEntries(all.map(({ name, taken }) => [name, medianOf(taken)])) as Record<Name, Measurement>;
}

function medianOf(taken: readonly Measurement[]): Measurement {
  const median = (figure: "seconds" | "processorSeconds"): number =>
    taken.map((measured) => measured[figure]).sort((a, b) => a - b)[Math.floor(taken.length / 2)] ?? NaN;
  return { seconds: median("seconds"), processorSeconds: median("processorSeconds"), stdout: taken[0]?.stdout ?? "" };
}

/** The median wall time of some runs of a command. */
export async function seconds(
  runs: number,
  program: string,
  args: readonly string[],
  options: Options = {},
): Promise<number> {
  return (await sideBySide(runs, { only: [program, ...args] }, options)).only.seconds;
}

export function describe({ seconds: wall, processorSeconds }: Measurement): string {
  return `${wall.toFixed(2)} s (processor ${processorSeconds.toFixed(2)} s)`;
}

/** One run of tfmend, with the peak memory and the processor time of its own process alone. */
export async function measureOwn(
  args: readonly string[],
): Promise<Measurement & { megabytes: number; ownSeconds: number }> {
  const measured = await measure(process.execPath, ["--import", REPORT_USAGE, BIN, ...args]);
  const usage = JSON.parse(measured.stdout.split("\n").at(-1) ?? "") as NodeJS.ResourceUsage;
  const ownSeconds = (usage.userCPUTime + usage.systemCPUTime) / 1e6;
  return { ...measured, megabytes: Math.round(usage.maxRSS / 1024), ownSeconds };
}

export function report(what: string, figures: string, isMet?: boolean): void {
  console.log(`${(isMet === undefined ? "" : isMet ? "met" : "MISSED").padEnd(7)}${what}: ${figures}`);
  if (isMet === false) process.exitCode = 1;
}
