import { groupBy } from "../../src/base/group-by.js";
import { cloudflare } from "../../src/cloudflare/pack.js";
import type { MeasuredUpgrader, MeasuredUpgraders } from "../../src/provider/catalog.js";
import type { TypeSchema } from "../../src/provider/schema.js";
import { findShapeProblems } from "../../src/provider/shape.js";
import type { Instance } from "../../src/state/state.js";
import type { Outcome, Recorded } from "../truth.js";
import { fileReader } from "./file-reader.js";

interface Trial {
  instance: Instance;
  to: string;
  schema: TypeSchema;
  outcome: Outcome;
}

/**
 * What recorded verdicts show of a release's upgraders and movers. They cannot tell which attribute brought a refusal
 * about, so one refusal counts against the whole type. That can cost a needless import, but never a failed plan.
 */
export function readersFromVerdicts(
  verdicts: readonly Recorded[],
  schemas: Map<string, TypeSchema>,
): Map<string, MeasuredUpgraders> {
  const trials = verdicts.flatMap(({ instance, inPlace, moves }) =>
    Object.entries({ [instance.type]: inPlace, ...moves }).flatMap(([to, outcome]): Trial[] => {
      const schema = schemas.get(to);
      const needsReader =
        schema && (to === instance.type ? instance.schemaVersion < schema.version : outcome.error !== "No mover");
      return needsReader ? [{ instance, to, schema, outcome }] : [];
    }),
  );
  const readers = new Map<string, MeasuredUpgraders>();
  const keyOf = ({ instance, to, schema }: Trial): string =>
    [to, instance.type, instance.schemaVersion, cloudflare.releases.majorThatWrote(instance, schema)].join();
  for (const group of groupBy(trials, keyOf).values()) {
    const [{ instance, to, schema }] = group;
    fileReader(
      readers,
      {
        to,
        type: instance.type,
        version: instance.schemaVersion,
        generation: cloudflare.releases.majorThatWrote(instance, schema),
      },
      toReader(group),
    );
  }
  return readers;
}

function toReader(trials: readonly Trial[]): MeasuredUpgrader {
  const misfits = ({ instance, schema }: Trial): boolean =>
    findShapeProblems(instance.attributes, schema.attributes).mismatches.length > 0;
  const readsV4 = trials.some((trial) => trial.outcome.ok && misfits(trial));
  const unexplained = trials.find((trial) => !trial.outcome.ok && (readsV4 || !misfits(trial)));
  const loses = [...new Set(trials.flatMap(({ outcome }) => outcome.lostSecrets ?? []))];
  return {
    decodesAs: readsV4 ? "previous" : "target",
    ...(unexplained && { refuses: [{ diagnostic: unexplained.outcome.error ?? "" }] }),
    ...(loses.length > 0 && { loses }),
  };
}
