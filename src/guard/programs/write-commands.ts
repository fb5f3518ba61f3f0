// Tells `tfmend guard` which subcommands of Terraform, Terragrunt and tfmend write, that is, can change infrastructure
// or state. `terraform state rm a.b` writes, so a code assistant may not run it. `terraform state list` does not.
import { isFlag, isUnknown, programName, skipFlags, UNKNOWN, wordSet } from "../words.js";

/**
 * The tools whose arguments the guard can read. "terraform" includes OpenTofu. "terragrunt" is also used for a wrapper,
 * the user's own script such as `./tf.sh`, because both may take words of their own before Terraform's subcommand.
 */
export type Tool = "terraform" | "terragrunt" | "tfmend";

/** The name of a Terraform or Terragrunt binary may end in a version, as in `~/bin/terraform_1.9.8 apply`. */
const TOOL_NAMES: readonly [RegExp, Tool][] = [
  [/^(?:terraform|tofu|opentofu|tf)(?:[-_]?v?\d[\w.]*)?$/, "terraform"],
  [/^(?:terragrunt|tg)(?:[-_]?v?\d[\w.]*)?$/, "terragrunt"],
  [/^tfmend(?:\.js)?$/, "tfmend"],
];

/** `terraform test` creates real objects. `apply-all` and `destroy-all` are Terragrunt's. */
const ALWAYS_WRITES = wordSet("apply destroy import refresh taint untaint force-unlock test apply-all destroy-all");
/**
 * These subcommands write if one of the listed actions follows, as in `terraform workspace delete old`. `env` is the
 * old name of `workspace`, and `backend` is Terragrunt's.
 */
const WRITES_WITH_ACTION = new Map([
  ["state", wordSet("rm remove mv move push replace-provider")],
  ["workspace", wordSet("delete")],
  ["env", wordSet("delete")],
  ["backend", wordSet("bootstrap delete migrate")],
]);
/**
 * These subcommands write if they are given a flag that matches, as in `terraform init -upgrade -migrate-state` and
 * `terraform workspace new -state=old.tfstate prod`. A flag may have one dash or two, and `=false` turns it off.
 */
const WRITES_WITH_FLAG = new Map([
  ["init", /^--?(?:migrate-state|force-copy)(?!=false)(?==|$)/],
  ["workspace", /^--?state(?==|$)/],
]);
/** Further subcommands. They are listed only so that a subcommand can be found among Terragrunt's arguments. */
const OTHER_SUBCOMMANDS = wordSet(`
  plan init validate show output fmt providers version console get login logout metadata modules
  hcl hclfmt hclvalidate render render-json find list info scaffold catalog plan-all output-all validate-all`);
/** `approve` changes no state, but an approval must come from a person. */
const TFMEND_WRITES = wordSet("approve run push rollback upgrade");

/**
 * Terragrunt's flags that take the next word as their value, recognised by how they end. So `apply` is a folder in
 * `terragrunt --queue-exclude-dir apply run-all plan`. A flag with `no-` takes no value: `--no-filters-file apply`.
 */
const TERRAGRUNT_FLAGS_WITH_VALUE =
  /^--?(?!.*(?:\bno-|=))[\w-]*(?:dir|config|path|role|source|level|format|file|parallelism|filter|feature)$/;
/** With any subcommand, this flag lets Terragrunt create or change the state's bucket and lock table. */
const BACKEND_BOOTSTRAP = /^--?backend-bootstrap(?!=false)(?:=|$)/;
export const AUTO_APPROVE = /^--?auto-approve(?!=false)(?:=|$)/;

/**
 * Returns the tool that a word names, such as "terraform" for `/usr/local/bin/tofu`, or undefined for any other word.
 */
export function toolOf(word: string): Tool | undefined {
  const name = programName(word);
  return TOOL_NAMES.find(([pattern]) => pattern.test(name))?.[1];
}

/**
 * Returns the part of a tool's arguments that makes the tool write, such as "state rm" or "init -force-copy". Returns
 * UNKNOWN if the subcommand is known only when the command runs, as in `terraform "$action"`. Returns undefined if the
 * command does not write.
 */
export function findWriteCommand(tool: Tool, args: readonly string[]): string | undefined {
  if (tool === "terragrunt")
    return findTerraformWrite(skipToSubcommand(args)) ?? args.find((word) => BACKEND_BOOTSTRAP.test(word));
  if (tool === "terraform") return findTerraformWrite(skipFlags(args, /^--?chdir$/));
  const [subcommand = ""] = skipFlags(args, /^--env$/);
  if (isUnknown(subcommand)) return UNKNOWN;
  return TFMEND_WRITES.has(subcommand) ? subcommand : undefined;
}

/**
 * Whether a tool would only print its help, as for `terraform apply -help`. There must be no other flag but `-chdir=`,
 * because another flag might take the help flag as its value: `terraform apply -var -h`.
 */
export function asksForHelp(args: readonly string[]): boolean {
  const flags = args.filter((word) => isFlag(word) && !word.startsWith("-chdir="));
  return flags.length > 0 && flags.every((word) => /^(?:-h|--?help)$/.test(word));
}

function findTerraformWrite([subcommand = "", ...args]: readonly string[]): string | undefined {
  if (isUnknown(subcommand)) return UNKNOWN;
  if (ALWAYS_WRITES.has(subcommand)) return subcommand;

  const [action = ""] = skipFlags(args);
  const writingActions = WRITES_WITH_ACTION.get(subcommand);
  if (writingActions && isUnknown(action)) return UNKNOWN;
  if (writingActions?.has(action)) return `${subcommand} ${action}`;

  const writingFlags = WRITES_WITH_FLAG.get(subcommand);
  const flag = args.map((word) => writingFlags?.exec(word)?.[0]).find(Boolean);
  return flag && `${subcommand} ${flag}`;
}

/**
 * Returns the arguments of Terragrunt or a wrapper from Terraform's subcommand on. That skips words such as
 * `run --all --`, `stack run` or an environment's name.
 */
function skipToSubcommand(args: readonly string[]): readonly string[] {
  const indexOfOperand = (matches: (word: string) => boolean): number =>
    args.findIndex(
      (word, index) => !isFlag(word) && !TERRAGRUNT_FLAGS_WITH_VALUE.test(args[index - 1] ?? "") && matches(word),
    );
  // If another subcommand follows, `test` or a variable is the name of an environment, as in `./tf.sh test plan`.
  let start = indexOfOperand((word) => word !== "test" && isSubcommand(word));
  if (start < 0) start = indexOfOperand((word) => word === "test" || isUnknown(word));
  return start < 0 ? [] : args.slice(start);
}

function isSubcommand(word: string): boolean {
  return ALWAYS_WRITES.has(word) || WRITES_WITH_ACTION.has(word) || OTHER_SUBCOMMANDS.has(word);
}
