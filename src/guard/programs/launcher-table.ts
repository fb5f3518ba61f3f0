// A launcher is a program that starts another command, such as `sudo` or `timeout`. `tfmend guard` must find that
// command in order to deny `timeout 10m terraform apply`. This table says where the command is among each launcher's
// arguments: `timeout` has `operands: 1`, so one word comes between its flags and the command.
//
// `flagPattern("sk", "signal kill-after")` matches the flags `-s`, `-k`, `--signal` and `--kill-after`.
import { flagPattern } from "../words.js";

/** Where a launcher's arguments have the command that it starts. If no field is set, the command follows the flags. */
export interface LauncherSyntax {
  /** The launcher's flags that take the next word as their value, such as `-n` in `nice -n 5 terraform apply`. */
  readonly flagsWithValue?: RegExp;
  /** How many words come between the flags and the command, such as the duration in `timeout 10m terraform apply`. */
  readonly operands?: number;
  /** The flag whose value is shell source, such as `--command` in `doppler run --command "terraform apply"`. */
  readonly scriptFlag?: RegExp;
  /** The launcher joins the command's words and gives them to a shell, as in `watch -n 5 'terraform refresh'`. */
  readonly usesShell?: boolean;
  /** Without a command, the launcher starts a shell that reads its input, as `ssh host` does with a heredoc. */
  readonly opensShell?: boolean;
  /** If there is a `--`, the command follows it, as in `op run --env-file .env -- terraform apply`. */
  readonly commandFollowsDashes?: boolean;
}

/** Runs a package's program, as in `npx tfmend push`. */
const PACKAGE_RUNNER: LauncherSyntax = {
  flagsWithValue: flagPattern("pw", "package workspace prefix"),
  scriptFlag: /^(?:-c|--call)$/,
};
/** Sets environment variables for a command, as in `op run -- terraform apply`. */
const ENVIRONMENT_LOADER: LauncherSyntax = { commandFollowsDashes: true, scriptFlag: /^--command$/ };
/** Runs a command with the credentials of a named profile, as in `aws-vault exec prod -- terraform apply`. */
const PROFILE_RUNNER: LauncherSyntax = {
  flagsWithValue: flagPattern("dt", "duration mfa-token region"),
  operands: 1,
  commandFollowsDashes: true,
  opensShell: true,
};

/**
 * The known launchers, by program or by program and subcommand. A flag that is missing here does little harm, because
 * `judgeCommand` also searches the arguments of an unfamiliar program for names such as `terraform`.
 */
export const LAUNCHERS: ReadonlyMap<string, LauncherSyntax> = new Map<string, LauncherSyntax>(
  Object.entries({
    sudo: { flagsWithValue: flagPattern("ugpCDRTUrt", "user group prompt chdir host role type"), opensShell: true },
    doas: { flagsWithValue: flagPattern("uC") },
    su: { scriptFlag: flagPattern("c", "command"), operands: 1, opensShell: true },
    runuser: { flagsWithValue: flagPattern("ug"), scriptFlag: /^(?:-c|--command)$/ },
    env: { flagsWithValue: flagPattern("uCP", "unset chdir") },
    command: {},
    builtin: {},
    exec: { flagsWithValue: flagPattern("a") },
    nohup: {},
    setsid: {},
    unbuffer: {},
    chronic: {},
    busybox: {},
    caffeinate: { flagsWithValue: flagPattern("tw") },
    time: { flagsWithValue: flagPattern("fo", "format output") },
    nice: { flagsWithValue: flagPattern("n", "adjustment") },
    ionice: { flagsWithValue: flagPattern("cn") },
    stdbuf: { flagsWithValue: /^-[ioe]$/ },
    timeout: { flagsWithValue: flagPattern("sk", "signal kill-after"), operands: 1 },
    gtimeout: { flagsWithValue: flagPattern("sk", "signal kill-after"), operands: 1 },
    flock: { flagsWithValue: flagPattern("wE", "timeout"), operands: 1, scriptFlag: /^(?:-c|--command)$/ },
    script: { scriptFlag: flagPattern("c", "command"), operands: 1 },
    watch: { flagsWithValue: flagPattern("n", "interval"), usesShell: true },
    ssh: { flagsWithValue: flagPattern("BbcDEeFIiJLlmOoPpRSWw"), operands: 1, usesShell: true, opensShell: true },
    "nix-shell": { scriptFlag: /^--(?:run|command)$/, commandFollowsDashes: true },
    npx: PACKAGE_RUNNER,
    bunx: PACKAGE_RUNNER,
    "npm exec": PACKAGE_RUNNER,
    "npm x": PACKAGE_RUNNER,
    "pnpm exec": {},
    "pnpm dlx": {},
    "yarn exec": {},
    "yarn dlx": {},
    "aws-vault exec": PROFILE_RUNNER,
    "chamber exec": PROFILE_RUNNER,
    "direnv exec": { operands: 1 },
    "asdf exec": {},
    "mise exec": ENVIRONMENT_LOADER,
    "mise x": ENVIRONMENT_LOADER,
    "op run": ENVIRONMENT_LOADER,
    "doppler run": ENVIRONMENT_LOADER,
    "infisical run": ENVIRONMENT_LOADER,
    "dotenvx run": ENVIRONMENT_LOADER,
    dotenv: ENVIRONMENT_LOADER,
    "devbox run": ENVIRONMENT_LOADER,
    "uv run": {},
    "poetry run": {},
    "bundle exec": {},
    "kubectl exec": { operands: 1, commandFollowsDashes: true },
    "terragrunt exec": { commandFollowsDashes: true },
    "git bisect run": {},
    "git submodule foreach": { usesShell: true },
  } satisfies Record<string, LauncherSyntax>),
);
