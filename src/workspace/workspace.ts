import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { openPlaybook } from "../analysis/open-inputs.js";
import { writeAtomic } from "../base/files/write-atomic.js";
import { onExit } from "../base/on-exit.js";
import { sha256 } from "../base/sha256.js";
import { UserError } from "../base/user-error.js";
import type { Pack } from "../pack/pack.js";
import { describeEnvironment, type Environment } from "../settings/environment.js";
import type { Settings } from "../settings/settings.js";
import { stateReader } from "../state/parse-state.js";
import type { State } from "../state/state.js";
import { type CliRelease, parseCliRelease } from "../terraform/cli-release.js";
import { openTerraform, type Terraform, type TerraformSetup } from "../terraform/terraform.js";
import { takeLock } from "./lock.js";
import { type Event, readRecord, signature, type UpgradeProgress, type WorkspaceRecord } from "./record.js";
import { StepRelay } from "./step-relay.js";

export const HOME = ".tfmend";

/** Where a command works, and on which provider. */
export interface Place {
  /** The root module. */
  readonly root: string;
  /** The root module that Terragrunt has put together for the unit at `root`, for a command that reads its files. */
  readonly module?: string | undefined;
  readonly settings: Settings;
  readonly environment: Environment;
  readonly pack: Pack;
  /** The CLI that runs here. Only a workspace may run it to find out. */
  cliRelease?(): Promise<CliRelease | undefined>;
}

/** A step is refused because another is due. The flow adds which one, and `help` is only what is to be said besides. */
export class OutOfTurn extends UserError {
  constructor(code: string, message: string, help = "") {
    super(code, message, { help });
  }
}

const homeOf = ({ root, environment }: Place): string => environment.root ?? root;

/** One environment's folder, `.tfmend/ENV/`. */
export class Workspace implements Place {
  /** Where the configuration is read. */
  readonly root: string;
  /** Where the user runs Terraform, and `.tfmend/` lies. It differs from `root` only for a Terragrunt unit. */
  readonly home: string;
  readonly settings: Settings;
  readonly environment: Environment;
  readonly pack: Pack;
  readonly folder: string;
  /** What the backend held. It is never edited. */
  readonly pulledPath: string;
  readonly copyPath: string;
  readonly repairFolder: string;
  /** Shadows and other files that last for one command. */
  readonly scratch: string;
  /** It is started only for a step, by `inWorkspace`. */
  readonly relay: StepRelay;
  private readonly readAgain = stateReader();

  private constructor(
    place: Place,
    public record: WorkspaceRecord,
  ) {
    const { settings, environment, pack } = place;
    this.home = homeOf(place);
    this.root = place.module ?? this.home;
    this.settings = settings;
    this.environment = environment;
    this.pack = pack;
    this.folder = join(this.home, HOME, environment.name);
    this.pulledPath = join(this.folder, "pulled.tfstate");
    this.copyPath = join(this.folder, "working.tfstate");
    this.repairFolder = join(this.folder, "repair");
    this.scratch = resolve(this.folder, "tmp");
    this.relay = new StepRelay({
      pack,
      root: this.root,
      openPlaybook: () => openPlaybook(this),
      readPulled: async () => this.record.round && this.readPulled(),
    });
  }

  /** For reading only. Use `inWorkspace` to change anything. */
  static async look(place: Place): Promise<Workspace> {
    return new Workspace(place, await readRecord(join(homeOf(place), HOME, place.environment.name, "workspace.json")));
  }

  /** Another environment's workspace, for reading only. */
  lookAt(name: string): Promise<Workspace> {
    const { home: root, settings, pack } = this;
    return Workspace.look({ root, settings, pack, environment: describeEnvironment(settings, name) });
  }

  get progress(): UpgradeProgress {
    if (this.record.round) return this.record.round;
    throw new OutOfTurn("not-pulled", `No state has been pulled for ${this.environment.name}.`);
  }

  /** Whether the push has been written and read back. An interrupted one has not. */
  get isPushed(): boolean {
    return this.progress.push?.serial !== undefined;
  }

  /** Whether the repair with this digest has been run to its end. */
  hasRun(digest: string): boolean {
    const { journal } = this.progress;
    return journal?.digest === digest && journal.finished;
  }

  /** A tfmend command line for this environment. */
  command(name: string): string {
    const { environment } = this.environment.runner;
    return `tfmend ${name}${environment ? ` --env ${environment}` : ""}`;
  }

  async readPulled(): Promise<State> {
    const { sha256: expected } = this.progress.pulled;
    const state = await this.readAgain(this.pulledPath);
    if (sha256(state.text) === expected) return state;
    throw new OutOfTurn(
      "pulled-edited",
      `${this.pulledPath} has changed since it was pulled, which voids the plan and its approval.`,
    );
  }

  async isPulledIntact(): Promise<boolean> {
    return existsSync(this.pulledPath) && sha256(await readFile(this.pulledPath)) === this.progress.pulled.sha256;
  }

  async copyHash(): Promise<string> {
    return existsSync(this.copyPath) ? sha256(await readFile(this.copyPath)) : "";
  }

  refuseIfPushed(): void {
    if (!this.isPushed) return;
    const message = `The repair of ${this.environment.name} has been pushed already.`;
    throw new OutOfTurn("already-pushed", message, `For another repair, start with \`${this.command("pull")}\`.`);
  }

  /** Saves changes to this round, and an event for the history, in one write. */
  async update(changes: Partial<UpgradeProgress>, event?: Pick<Event, "event" | "detail">): Promise<void> {
    await this.save({ ...this.progress, ...changes }, event);
  }

  async save(round: UpgradeProgress | undefined, event?: Pick<Event, "event" | "detail">): Promise<void> {
    const record = {
      ...this.record,
      round,
      history: [...this.record.history, ...(event ? [{ ...event, ...signature() }] : [])],
    };
    const path = join(this.folder, "workspace.json");
    if (round || record.history.length) await writeAtomic(path, `${JSON.stringify(record, undefined, 2)}\n`);
    else rmSync(path, { force: true });
    this.record = record;
  }

  async cliRelease(): Promise<CliRelease | undefined> {
    return parseCliRelease((await this.backend().run(["version"])).stdout);
  }

  /** Terraform in the user's own folder, and so on the real backend. */
  backend(secrets: readonly string[] = []): Terraform {
    return terraformFor(this.environment, this.home, secrets, this.relay.env);
  }
}

export function terraformFor(
  { runner }: Environment,
  cwd: string,
  secrets: readonly string[] = [],
  env: TerraformSetup["env"] = {},
): Terraform {
  const { terraform: command, workspace, varFiles } = runner;
  return openTerraform({
    command,
    cwd,
    env: { ...env, ...(workspace && { TF_WORKSPACE: workspace }) },
    secrets,
    varFiles,
  });
}

/** Does one command's work under the workspace's lock, and leaves no scratch file or empty folder behind. */
export async function inWorkspace<Result>(
  place: Place,
  command: string,
  work: (workspace: Workspace) => Promise<Result>,
): Promise<Result> {
  const home = join(homeOf(place), HOME);
  const folder = join(home, place.environment.name);
  mkdirSync(folder, { recursive: true, mode: 0o700 });
  if (!existsSync(join(home, ".gitignore"))) writeFileSync(join(home, ".gitignore"), "*\n");
  const release = takeLock(join(folder, "lock"), command);

  const clearScratch = (): void => {
    rmSync(join(folder, "tmp"), { recursive: true, force: true, maxRetries: 5 });
  };
  const finish = (): void => {
    withdraw();
    try {
      clearScratch();
    } finally {
      release();
    }
    if (readdirSync(folder).length === 0) rmSync(folder, { recursive: true });
    if (readdirSync(home).length === 1) rmSync(home, { recursive: true });
  };
  const withdraw = onExit(finish);
  try {
    // What a killed command left there holds secrets, and its orphaned scripts must find their files gone.
    clearScratch();
    mkdirSync(join(folder, "tmp"), { mode: 0o700 });
    return await behindRelay(place, work);
  } finally {
    finish();
  }
}

/** Within one step, tfmend and the provider ask the API for nothing twice. The next step reads everything afresh. */
async function behindRelay<Result>(place: Place, work: (workspace: Workspace) => Promise<Result>): Promise<Result> {
  const service = place.pack.service?.forOneStep();
  const workspace = await Workspace.look(service ? { ...place, pack: { ...place.pack, service } } : place);
  await workspace.relay.start();
  try {
    return await work(workspace);
  } finally {
    workspace.relay.close();
  }
}
