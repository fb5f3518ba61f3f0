// A workspace is the folder .tfmend/ENV/, in which tfmend keeps its work on one environment. It is not a Terraform
// workspace. The class `Workspace` gives each step the paths of these files, and reads and writes the progress:
//
//   .tfmend/prod/pulled.tfstate    the state as it was pulled from the backend
//   .tfmend/prod/working.tfstate   the working copy, which the repair edits and `push` writes to the backend
//   .tfmend/prod/repair/           the repair's scripts
//   .tfmend/prod/workspace.json    the progress since the last pull, and the history
import { existsSync, rmSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { openPlaybook } from "../analysis/open-inputs.js";
import { writeAtomic } from "../base/files/write-atomic.js";
import { sha256 } from "../base/sha256.js";
import type { Pack } from "../pack/pack.js";
import { type Environment, environmentFromSettings } from "../settings/environment.js";
import type { Settings } from "../settings/settings.js";
import { cachingStateReader } from "../state/parse-state.js";
import type { State } from "../state/state.js";
import { type CliRelease, parseCliRelease } from "../terraform/cli-release.js";
import { openTerraform, type Terraform, type TerraformOptions } from "../terraform/terraform.js";
import { StepOrderError } from "./step-order-error.js";
import { StepRelay } from "./step-relay.js";
import {
  currentUserAndTime,
  type HistoryEvent,
  readWorkspaceRecord,
  type UpgradeProgress,
  type WorkspaceRecord,
} from "./workspace-record.js";

export const TFMEND_FOLDER = ".tfmend";

/** What a command works on: one root module, in one environment of tfmend.yaml, with the pack of one provider. */
export interface Project {
  /** The folder of the root module, or of the Terragrunt unit. */
  readonly root: string;
  /**
   * The root module that Terragrunt has assembled in its cache for the unit at `root`. It is set only for the steps
   * that read the configuration from there, such as `plan`.
   */
  readonly terragruntModule?: string | undefined;
  /** The content of tfmend.yaml. */
  readonly settings: Settings;
  readonly environment: Environment;
  /** What tfmend knows of the provider that is being upgraded: its playbooks, catalogs and API client. */
  readonly pack: Pack;
  /**
   * Returns the release of Terraform or OpenTofu. Only a `Workspace` has this method, because a command that works on a
   * given file, such as `tfmend analyse STATE`, does not run Terraform to find that out.
   */
  cliRelease?(): Promise<CliRelease | undefined>;
}

/** A history event before the user and the time are added to it. */
type NewHistoryEvent = Pick<HistoryEvent, "event" | "detail">;

/** Returns the folder in which the user runs Terraform, and which holds `.tfmend/`. */
export function workingDirectoryOf({ root, environment }: Project): string {
  return environment.root ?? root;
}

export class Workspace implements Project {
  /** The folder from which the configuration is read. */
  readonly root: string;
  /** The folder in which the user runs Terraform. It holds `.tfmend/`, and differs from `root` only with Terragrunt. */
  readonly workingDirectory: string;
  readonly settings: Settings;
  readonly environment: Environment;
  readonly pack: Pack;
  /** The path of `.tfmend/ENV/`. */
  readonly folder: string;
  /** The state as it was pulled from the backend. This file is never edited. */
  readonly pulledPath: string;
  /** The copy of the pulled state that the repair edits, and that is then pushed. */
  readonly workingCopyPath: string;
  readonly repairFolder: string;
  /** This folder holds scratch folders and other files that are deleted when the command ends. */
  readonly tempFolder: string;
  /** The local proxy that passes only the provider's GET requests to the API. `withLockedWorkspace` starts it. */
  readonly relay: StepRelay;
  /** Reads a state file, and parses it only if its bytes have changed since the last call. */
  private readonly readStateCached = cachingStateReader();

  private constructor(
    project: Project,
    /** The content of workspace.json. */
    public record: WorkspaceRecord,
  ) {
    const { settings, environment, pack } = project;
    this.workingDirectory = workingDirectoryOf(project);
    this.root = project.terragruntModule ?? this.workingDirectory;
    this.settings = settings;
    this.environment = environment;
    this.pack = pack;
    this.folder = join(this.workingDirectory, TFMEND_FOLDER, environment.name);
    this.pulledPath = join(this.folder, "pulled.tfstate");
    this.workingCopyPath = join(this.folder, "working.tfstate");
    this.repairFolder = join(this.folder, "repair");
    this.tempFolder = resolve(this.folder, "tmp");
    this.relay = new StepRelay({
      pack,
      root: this.root,
      openPlaybook: () => openPlaybook(this),
      readPulled: () => this.readPulledIfAny(),
    });
  }

  /** Opens a workspace without taking its lock. Use `withLockedWorkspace` to change anything. */
  static async openReadOnly(project: Project): Promise<Workspace> {
    const recordPath = join(workingDirectoryOf(project), TFMEND_FOLDER, project.environment.name, "workspace.json");
    return new Workspace(project, await readWorkspaceRecord(recordPath));
  }

  /** Opens the workspace of another environment in tfmend.yaml, for reading only. */
  openOtherEnvironment(name: string): Promise<Workspace> {
    const { workingDirectory: root, settings, pack } = this;
    return Workspace.openReadOnly({ root, settings, pack, environment: environmentFromSettings(settings, name) });
  }

  /** How far the upgrade has come since the last pull. It is undefined if no state has been pulled. */
  get progressIfPulled(): UpgradeProgress | undefined {
    // `round` is the key of the progress in workspace.json.
    return this.record.round;
  }

  /** How far the upgrade has come since the last pull. Reading it throws if no state has been pulled. */
  get progress(): UpgradeProgress {
    if (this.progressIfPulled) return this.progressIfPulled;
    throw new StepOrderError("not-pulled", `No state has been pulled for ${this.environment.name}.`);
  }

  /** True once the state has been pushed and read back. It is false after an interrupted push. */
  get isPushed(): boolean {
    return this.progress.push?.serial !== undefined;
  }

  /** Returns true if all scripts of the repair have run. `digest` is the hash that identifies the repair. */
  hasFinishedRepair(digest: string): boolean {
    const { journal } = this.progress;
    return journal?.digest === digest && journal.finished;
  }

  /** Returns a command line for this environment, such as "tfmend verify --env prod" for "verify". */
  commandLine(subcommand: string): string {
    // The name is undefined if tfmend.yaml lists no environments.
    const environmentName = this.environment.runner.environment;
    return environmentName ? `tfmend ${subcommand} --env ${environmentName}` : `tfmend ${subcommand}`;
  }

  /** Returns the pulled state. Throws if there is none, or if its file has been edited since the pull. */
  async readPulled(): Promise<State> {
    const expectedHash = this.progress.pulled.sha256;
    const state = await this.readStateCached(this.pulledPath);
    if (sha256(state.text) === expectedHash) return state;
    throw new StepOrderError(
      "pulled-edited",
      `${this.pulledPath} has changed since it was pulled, which voids the plan and its approval.`,
    );
  }

  /** Returns the pulled state, or undefined if no state has been pulled. Throws if its file has been edited. */
  async readPulledIfAny(): Promise<State | undefined> {
    return this.progressIfPulled ? this.readPulled() : undefined;
  }

  /** Returns true if the file of the pulled state exists, and has not been edited since the pull. */
  async isPulledIntact(): Promise<boolean> {
    return existsSync(this.pulledPath) && sha256(await readFile(this.pulledPath)) === this.progress.pulled.sha256;
  }

  /** Returns the hash of the working copy, or "" if there is no working copy. */
  async hashWorkingCopy(): Promise<string> {
    return existsSync(this.workingCopyPath) ? sha256(await readFile(this.workingCopyPath)) : "";
  }

  refuseIfPushed(): void {
    if (!this.isPushed) return;
    const message = `The repair of ${this.environment.name} has been pushed already.`;
    throw new StepOrderError(
      "already-pushed",
      message,
      `For another repair, start with \`${this.commandLine("pull")}\`.`,
    );
  }

  /** Changes some fields of the progress, and adds an event to the history, in one write of workspace.json. */
  async update(changes: Partial<UpgradeProgress>, event?: NewHistoryEvent): Promise<void> {
    await this.replaceProgress({ ...this.progress, ...changes }, event);
  }

  /**
   * Replaces the whole progress, and adds an event to the history. Passing undefined clears the progress, as if no
   * state had been pulled. workspace.json is deleted if it would hold neither progress nor history.
   */
  async replaceProgress(progress: UpgradeProgress | undefined, event?: NewHistoryEvent): Promise<void> {
    const history = [...this.record.history];
    if (event) history.push({ ...event, ...currentUserAndTime() });
    const record = { ...this.record, round: progress, history };
    const path = join(this.folder, "workspace.json");
    if (progress || history.length) await writeAtomic(path, `${JSON.stringify(record, undefined, 2)}\n`);
    else rmSync(path, { force: true });
    this.record = record;
  }

  async cliRelease(): Promise<CliRelease | undefined> {
    return parseCliRelease((await this.terraformOnBackend().run(["version"])).stdout);
  }

  /** Returns a Terraform that runs in the user's own folder, and therefore reads and writes the real backend. */
  terraformOnBackend(secrets: readonly string[] = []): Terraform {
    return terraformFor(this.environment, this.workingDirectory, secrets, this.relay.env);
  }
}

/**
 * Returns a Terraform that runs in `cwd`, with the environment's command (such as ./tf.sh), Terraform workspace and
 * variable files. `secrets` are masked in its output.
 */
export function terraformFor(
  { runner }: Environment,
  cwd: string,
  secrets: readonly string[] = [],
  extraEnv: TerraformOptions["env"] = {},
): Terraform {
  const { terraform: command, workspace: terraformWorkspace, varFiles } = runner;
  const env = terraformWorkspace ? { ...extraEnv, TF_WORKSPACE: terraformWorkspace } : { ...extraEnv };
  return openTerraform({ command, cwd, env, secrets, varFiles });
}
