import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import { analyseState } from "../../src/analysis/analyse-state.js";
import { groupBy } from "../../src/base/group-by.js";
import { hasNonZeroValue } from "../../src/base/json.js";
import { cloudflare } from "../../src/cloudflare/pack.js";
import { findIdParts, formatImportId, importIdPartNames, scopeOf } from "../../src/playbook/import-id.js";
import { type Playbook, withNewNames } from "../../src/playbook/playbook.js";
import { openCatalog } from "../../src/provider/open-catalog.js";
import { importBlock } from "../../src/repair/hcl.js";
import { fillPath } from "../../src/resolvers/reader.js";
import { requireProvider, serveApi } from "../loopback.js";
import { recordedEstates } from "../truth.js";
import { inputsFor } from "./actions.js";
import { expectThat } from "./tally.js";

interface Trial {
  /** The stored type, the type to import, and the kind of scope. */
  kind: string;
  type: string;
  id: string | undefined;
  /** The GET with which tfmend confirms this object. */
  path: string | undefined;
}

/**
 * Has real Terraform import one ID of each kind that tfmend builds, and checks that the provider asks for the object
 * that tfmend confirms.
 */
export async function checkImports(truth: string, binary: string, release: string, playbook: Playbook): Promise<void> {
  const trials = await buildTrials(truth, release, playbook);
  const folder = mkdtempSync(join(tmpdir(), "tfmend-imports-"));
  const api = await serveApi(() => undefined);
  try {
    const terraform = execa({
      cwd: folder,
      env: { ...requireProvider(folder, binary, release), ...api.env },
      reject: false,
    });
    writeFileSync(
      join(folder, "imports.tf"),
      trials.map(({ type, id }, index) => (id ? importBlock(`${type}.trial_${index}`, id) : "")).join(""),
    );
    await terraform`terraform init`;
    await terraform`terraform plan -generate-config-out=generated.tf`;
  } finally {
    api.close();
    rmSync(folder, { recursive: true });
  }

  const asked = api.paths.map(decodeURIComponent);
  // Some imports read the collection and pick the object from it, and some read one part of the object.
  const isAsked = (path: string): boolean =>
    asked.some((other) => other === path || other === path.replace(/\/[^/]+$/, "") || other.startsWith(`${path}/`));
  const wrong = trials.filter(({ path }) => !path || !isAsked(decodeURIComponent(path)));
  for (const { kind, id, path } of wrong)
    expectThat(false, `${kind} at ${release}: the import of ${id ?? "no ID"} does not ask for ${path ?? "any path"}`);
  const types = new Set(trials.map(({ type }) => type)).size;
  console.log(
    `Imports, binary ${release}: ${trials.length - wrong.length} of ${trials.length} IDs, for ${types} types, are accepted and ask for the right object.`,
  );
}

async function buildTrials(truth: string, release: string, playbook: Playbook): Promise<Trial[]> {
  const analyses = recordedEstates(truth, release).map(({ state }) =>
    analyseState(state, inputsFor(openCatalog(cloudflare.releases, release), playbook)),
  );
  const trials = (await Promise.all(analyses))
    .flatMap(({ results }) => results)
    .flatMap(({ case: { instance, typePlaybook, destinations } }, index) =>
      destinations.flatMap(({ address: { type }, import: how }): Trial[] => {
        if (!("format" in how)) return [];
        // A zone or account of its own tells this trial's request from every other.
        const own = ["account_id", "zone_id"]
          .filter((name) => hasNonZeroValue(instance.attributes[name]))
          .map((name) => [name, String(index).padStart(32, "0")] as const);
        const attributes = { ...withNewNames(typePlaybook, instance.attributes), ...Object.fromEntries(own) };
        const stored = findIdParts(playbook, type, how.format, attributes);
        const parts = playbook.forType(type).api?.search
          ? { [importIdPartNames(how.format).at(-1) ?? ""]: "looked-up", ...stored }
          : stored;
        const kind = `${instance.type} as ${type} in ${scopeOf(cloudflare.scopes, attributes)?.split("/")[0] ?? "no scope"}`;
        return [
          {
            kind,
            type,
            id: formatImportId(how.format, parts),
            path: fillPath(playbook.forType(type).api?.get ?? "", parts),
          },
        ];
      }),
    );
  return [...groupBy(trials, ({ kind }) => kind).values()].map(([first]) => first);
}
