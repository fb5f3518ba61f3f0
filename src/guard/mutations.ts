import { isFlag, isUnknown, programName, skipFlags, UNKNOWN, wordSet } from "./words.js";

/** `terragrunt` also stands for a wrapper: both may take words of their own before Terraform's subcommand. */
export type Grammar = "terraform" | "terragrunt" | "tfmend";

const TOOLS: readonly [RegExp, Grammar][] = [
  [/^(?:terraform|tofu|opentofu|tf)(?:[-_]?v?\d[\w.]*)?$/, "terraform"],
  [/^(?:terragrunt|tg)(?:[-_]?v?\d[\w.]*)?$/, "terragrunt"],
  [/^tfmend(?:\.js)?$/, "tfmend"],
];

const WRITES = wordSet("apply destroy import refresh taint untaint force-unlock test apply-all destroy-all");
const WRITES_WITH = new Map([
  ["state", wordSet("rm remove mv move push replace-provider")],
  ["workspace", wordSet("delete")],
  ["env", wordSet("delete")],
  ["backend", wordSet("bootstrap delete migrate")],
]);
const WRITES_WITH_FLAG = new Map([
  ["init", /^--?(?:migrate-state|force-copy)(?!=false)(?==|$)/],
  ["workspace", /^--?state(?==|$)/],
]);
const READS = wordSet(`plan init validate show output fmt providers version console get login logout metadata modules
  hcl hclfmt hclvalidate render render-json find list info scaffold catalog plan-all output-all validate-all`);
const TFMEND_WRITES = wordSet("approve run push rollback upgrade");

const TERRAGRUNT_VALUED =
  /^--?(?!.*(?:\bno-|=))[\w-]*(?:dir|config|path|role|source|level|format|file|parallelism|filter|feature)$/;
/** With any subcommand, this lets Terragrunt create or change the state's bucket and lock table. */
const BOOTSTRAP = /^--?backend-bootstrap(?!=false)(?:=|$)/;
export const AUTO_APPROVE = /^--?auto-approve(?!=false)(?:=|$)/;

export function grammarOf(word: string): Grammar | undefined {
  const name = programName(word);
  return TOOLS.find(([pattern]) => pattern.test(name))?.[1];
}

/** The subcommand, such as "state rm", if it writes. UNKNOWN where the subcommand is not spelt out. */
export function mutationIn(grammar: Grammar, args: readonly string[]): string | undefined {
  if (grammar === "terragrunt")
    return terraformMutation(fromSubcommand(args)) ?? args.find((word) => BOOTSTRAP.test(word));
  if (grammar === "terraform") return terraformMutation(skipFlags(args, /^--?chdir$/));
  const [subcommand = ""] = skipFlags(args, /^--env$/);
  if (isUnknown(subcommand)) return UNKNOWN;
  return TFMEND_WRITES.has(subcommand) ? subcommand : undefined;
}

/** With no other flag, which might take it for a value, the tools print their help and stop. */
export function asksForHelp(args: readonly string[]): boolean {
  const given = args.filter((word) => isFlag(word) && !word.startsWith("-chdir="));
  return given.length > 0 && given.every((word) => /^(?:-h|--?help)$/.test(word));
}

function terraformMutation([subcommand = "", ...args]: readonly string[]): string | undefined {
  if (isUnknown(subcommand)) return UNKNOWN;
  if (WRITES.has(subcommand)) return subcommand;
  const [action = ""] = skipFlags(args);
  const actions = WRITES_WITH.get(subcommand);
  if (actions && isUnknown(action)) return UNKNOWN;
  if (actions?.has(action)) return `${subcommand} ${action}`;
  const flag = args.map((word) => WRITES_WITH_FLAG.get(subcommand)?.exec(word)?.[0]).find(Boolean);
  return flag && `${subcommand} ${flag}`;
}

/** Skips `run --all --`, `stack run`, an environment's name and the like. */
function fromSubcommand(args: readonly string[]): readonly string[] {
  const first = (wanted: (word: string) => boolean): number =>
    args.findIndex((word, at) => !isFlag(word) && !TERRAGRUNT_VALUED.test(args[at - 1] ?? "") && wanted(word));
  // Before a subcommand, `test` or a variable is the name of an environment, as in `./tf.sh test plan`.
  const plain = first((word) => word !== "test" && (WRITES.has(word) || WRITES_WITH.has(word) || READS.has(word)));
  const at = plain >= 0 ? plain : first((word) => word === "test" || isUnknown(word));
  return at < 0 ? [] : args.slice(at);
}
