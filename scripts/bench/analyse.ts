import { statSync } from "node:fs";
import { countedState, mixedState } from "./estates.js";
import { BIN, describe, measureOwn, report, sideBySide } from "./measure.js";

/** The least that any reader of a state in Node.js must do. */
const BARE_PARSE = 'JSON.parse(fs.readFileSync(process.argv[1]).toString("latin1"))';

const SHAPES = { mixed: mixedState, counted: countedState };
/** For each size, how many times as long as `terraform state list` the analysis may take. */
const GOALS = [
  { size: 5000, most: 1 },
  { size: 20_000, most: 0.5 },
];

export async function benchAnalyse(scratch: string): Promise<void> {
  for (const { size, most } of GOALS) {
    for (const [shape, write] of Object.entries(SHAPES)) await compare(`${size} ${shape}`, write(scratch, size), most);
  }

  async function compare(name: string, state: string, most: number): Promise<void> {
    const { analyse, list, parse } = await sideBySide(
      3,
      {
        analyse: [process.execPath, BIN, "analyse", state],
        list: ["terraform", "state", "list", `-state=${state}`],
        parse: [process.execPath, "-e", BARE_PARSE, state],
      },
      { cwd: scratch },
    );
    const ratio = analyse.seconds / list.seconds;
    const figures = [
      `${ratio.toFixed(2)} times terraform state list, ${describe(analyse)} against ${describe(list)}`,
      `${(await measureOwn(["analyse", state])).megabytes} MB`,
      `a bare JSON.parse is ${(parse.seconds / list.seconds).toFixed(2)} times`,
    ];
    report(
      `analyse ${name} instances (${(statSync(state).size / 1e6).toFixed(0)} MB)`,
      figures.join("; "),
      ratio <= most,
    );
  }
}
