import { typePlaybookForUpgrade } from "../../src/analysis/values-to-check.js";
import type { JsonObject } from "../../src/base/json.js";
import { mapConcurrently } from "../../src/base/map-concurrently.js";
import { cloudflare } from "../../src/cloudflare/pack.js";
import type { Playbook } from "../../src/playbook/playbook.js";
import type { MeasuredUpgraders } from "../../src/provider/catalog.js";
import type { Probe } from "../../src/provider/open-probe.js";
import type { TypeSchema } from "../../src/provider/schema.js";
import { dropUnsupported } from "../../src/provider/shape.js";
import type { Instance } from "../../src/state/state.js";
import { fileReader } from "./file-reader.js";
import { measureReader, type Subject } from "./measure-reader.js";
import { blank, sample, TEXTS } from "./samples.js";

/** Every version at which a type could have an upgrader. One that has none costs a single call. */
const VERSIONS = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 500, 501];

/** Tries every upgrader and mover of a binary, with objects as v4 and as v5 write them. */
export async function measureReaders(
  probe: Probe,
  samples: readonly Instance[],
  playbook: Playbook,
): Promise<Map<string, MeasuredUpgraders>> {
  const subjects = probe.types.flatMap((to) => {
    const target = probe.schema(to);
    return target
      ? [...v4Subjects(to, target, samples, playbook, probe.release), ...v5Subjects(to, target, samples, playbook)]
      : [];
  });
  const measured = await mapConcurrently(subjects, 4, async (subject) => ({
    subject,
    reader: await measureReader(probe, subject),
  }));
  const readers = new Map<string, MeasuredUpgraders>();
  for (const { subject, reader } of measured) {
    if (reader) fileReader(readers, subject, reader);
  }
  return readers;
}

export function predecessorsOf(to: string, playbook: Playbook): string[] {
  const leadsThere = (type: string): boolean =>
    playbook.forType(type).successors?.some((successor) => successor.type === to) ?? false;
  return playbook.types.filter((type) => type !== to && isOldName(type) && leadsThere(type));
}

export function isOldName(type: string): boolean {
  const { releases } = cloudflare;
  return Object.hasOwn(releases.catalog(releases.lastOldRelease).types, type);
}

function v4Subjects(
  to: string,
  target: TypeSchema,
  samples: readonly Instance[],
  playbook: Playbook,
  release: string,
): Subject[] {
  const predecessors = predecessorsOf(to, playbook);
  return [...new Set([to, ...predecessors])].flatMap((type) => {
    const schema = cloudflare.releases.oldSchemaOf(type);
    if (!schema) return [];
    // Under a name that v4 lacks, an old entry is one that a conversion by hand left there.
    const sources = type === to && !isOldName(to) ? predecessors : [type];
    // A successor that depends on a value is tried with that value.
    const when = playbook.forType(type).successors?.find((successor) => successor.type === to)?.when;
    const found = samples
      .filter(
        (instance) => sources.includes(instance.type) && cloudflare.releases.majorThatWrote(instance, target) === "v4",
      )
      .map(({ attributes }): JsonObject =>
        when ? { ...attributes, [when.attribute]: when.equals ?? (attributes[when.attribute] || "on") } : attributes,
      );
    const bases = [
      ...found,
      ...TEXTS.map((text) => ({
        ...(sample({ object: schema.attributes }, type, text) as JsonObject),
        ...(when?.equals !== undefined && { [when.attribute]: when.equals }),
      })),
    ];
    const typePlaybook = typePlaybookForUpgrade(playbook, sources[0] ?? type, to, release);
    const fixed = typeof when?.equals === "string" ? [when.attribute] : [];
    return VERSIONS.filter((version) => (type === to ? version < target.version : version <= schema.version)).map(
      (version) => ({
        type,
        version,
        to,
        generation: "v4" as const,
        schema,
        target,
        entry: typePlaybook,
        bases,
        fixed,
      }),
    );
  });
}

function v5Subjects(type: string, target: TypeSchema, samples: readonly Instance[], playbook: Playbook): Subject[] {
  const real = samples.filter(
    (instance) => instance.type === type && cloudflare.releases.majorThatWrote(instance, target) === "v5",
  );
  const bases = [
    ...real.map(({ attributes }) => dropUnsupported(attributes, target.attributes)),
    ...TEXTS.map((text) => sample({ object: target.attributes }, type, text) as JsonObject),
    blank(target.attributes),
  ];
  const common = {
    type,
    to: type,
    generation: "v5" as const,
    schema: target,
    target,
    entry: playbook.forType(type),
    bases,
    fixed: [],
  };
  return VERSIONS.filter((version) => version < target.version).map((version) => ({ ...common, version }));
}
