import { copyFileSync, cpSync, existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { environmentFromSettings } from "../../src/settings/environment.js";
import { loadSettings } from "../../src/settings/load-settings.js";
import { findReasonToWait } from "../../src/workspace/environment-order.js";
import { readLastPlan } from "../../src/workspace/last-plan.js";
import { Workspace } from "../../src/workspace/workspace.js";
import { tfmend } from "../support/cli.js";
import { fixture, scratch, writeFiles } from "../support/files.js";
import { edgeText } from "../support/states.js";

// Each folder is a root module as a release left it, with an approved repair of the edge estate. They are never edited.
test.each(readdirSync(fixture("stored-formats")))(
  "settings, a repair and a workspace in format %s still open whole",
  async (version) => {
    const cwd = scratch();
    copyFileSync(fixture("stored-formats", version, "tfmend.yaml"), join(cwd, "tfmend.yaml"));
    cpSync(fixture("stored-formats", version, "workspace"), join(cwd, ".tfmend/test"), { recursive: true });
    // `terraform state pull` ends the state with an empty line.
    writeFiles(cwd, { ".tfmend/test/pulled.tfstate": `${edgeText}\n` });
    expect(JSON.parse((await tfmend(["status", "--format", "json"], { cwd })).stdout).environments).toMatchObject([
      { name: "test", stage: "approved", history: [{ event: "approved" }] },
      { name: "prod", stage: "not pulled" },
    ]);
  },
);

// Each set was written by a released CLI, and is never edited either. It has a folder for each command, with the files
// that this command added or changed; `workspace` is `.tfmend/test`. So a stage is its folder on top of the earlier
// ones.
const STORED_STAGES = [
  { folder: "stored-stages", holds: "one removal and a clean verdict" },
  // Its verification has a hash of the configuration, which covers backend.tf and the lock file too.
  { folder: "stored-stages-2", holds: "imports and a change to review" },
];

test.each(STORED_STAGES)(
  "a stored workspace with $holds opens at each stage, and its receipt lets the next environment go on",
  async ({ folder }) => {
    const cwd = scratch();
    const status = async () =>
      JSON.parse((await tfmend(["status", "--format", "json"], { cwd })).stdout).environments[0];
    const look = async (name) => {
      const settings = await loadSettings(cwd);
      return Workspace.openReadOnly({
        root: cwd,
        settings,
        pack: cloudflare,
        environment: environmentFromSettings(settings, name),
      });
    };
    const seen = [];
    for (const stage of readdirSync(fixture(folder)).sort()) {
      cpSync(fixture(folder, stage), cwd, { recursive: true });
      cpSync(join(cwd, "workspace"), join(cwd, ".tfmend/test"), { recursive: true });
      const { stage: name, next } = await status();
      seen.push(`${name}: ${next}`);
      if (existsSync(fixture(folder, stage, "workspace/last-plan.json"))) {
        expect((await readLastPlan(await look("test"))).plan.changes.length).toBeGreaterThan(0);
      }
    }
    expect(seen).toEqual([
      "pulled: tfmend plan --env test",
      "planned: tfmend approve --env test",
      "approved: tfmend run --env test",
      "repaired: tfmend verify --env test",
      "verified: tfmend push --env test",
      "pushed: apply, then tfmend verify --env test",
      "done: tfmend reset --env test",
    ]);

    rmSync(join(cwd, ".tfmend"), { recursive: true });
    expect([(await status()).stage, await findReasonToWait(await look("prod"))]).toEqual(["done", undefined]);
  },
);
