// The flags that several commands share, such as `--env prod` and `--format json`. Each is defined once, so that its
// help is the same in every command.
import { type Command, Option } from "commander";
import { STRATEGIES } from "../../analysis/strategies.js";

/** Receives the exit code of the command that ran. */
export type SetExitCode = (code: number) => void;

/** Adds a command that takes `--env`. `summary` is its line in `tfmend --help`. */
export function addEnvironmentCommand(program: Command, name: string, summary: string): Command {
  return program.command(name).summary(summary).option("--env <name>", "the environment, by its name in tfmend.yaml");
}

/** Returns `--format`, which takes `text` and the given formats. */
export function formatOption(...formats: string[]): Option {
  return new Option("--format <format>", "how to print the result").choices(["text", ...formats]).default("text");
}

export function forOption(): Option {
  return new Option(
    "--for <source>",
    "the provider to work on, such as hashicorp/helm (default: `provider` in tfmend.yaml, else Cloudflare)",
  );
}

export function strategyOption(
  description = "how a resource gets to its renamed type: least uses a moved block, convert patches the state, and " +
    "reimport removes it and imports it again (default: least, or convert if your Terraform cannot move between types)",
): Option {
  return new Option("--strategy <strategy>", description).choices(STRATEGIES);
}

export function fromOption(): Option {
  return new Option(
    "--from <dir>",
    "a copy of the root module from before it was converted (default: read it from git's history)",
  );
}

/**
 * Returns `--playbook`. It can be repeated: `--playbook a.yaml --playbook b.yaml` is parsed as `["a.yaml", "b.yaml"]`.
 */
export function playbookOption(): Option {
  return new Option(
    "--playbook <file>",
    "a YAML file that adds to or overrides what tfmend knows about resource types (repeatable)",
  ).argParser((file, files: string[] | undefined) => [...(files ?? []), file]);
}
