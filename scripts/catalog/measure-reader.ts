import { listValuesToCheck } from "../../src/analysis/values-to-check.js";
import { formatPath, hasNonZeroValue, type Json, type JsonObject, patternOf } from "../../src/base/json.js";
import { cloudflare } from "../../src/cloudflare/pack.js";
import type { TypePlaybook } from "../../src/playbook-schema/playbook-schema.js";
import { lossPattern, type MeasuredRefusal, type MeasuredUpgrader } from "../../src/provider/catalog.js";
import type { Probe } from "../../src/provider/open-probe.js";
import type { StateUpgradeRefusal, StateUpgradeResult } from "../../src/provider/provider.js";
import type { TypeSchema } from "../../src/provider/schema.js";
import { type AttributeShapes, findShapeProblems, type Shape } from "../../src/provider/shape.js";
import { blank, innerAttributes, sample, TEXTS, withAttribute, without } from "./samples.js";

/** One upgrader or mover, and the kind of object to try it with. */
export interface Subject {
  type: string;
  version: number;
  to: string;
  generation: string;
  /** The schema of that generation. */
  schema: TypeSchema;
  target: TypeSchema;
  entry: TypePlaybook;
  /** Whole objects to start from. */
  bases: readonly JsonObject[];
  /** Attributes whose value chose this reader, and so are not varied. */
  fixed: readonly string[];
}

/**
 * Starts from an object that the reader accepts, then fills and clears one attribute at a time. A filled attribute that
 * is refused is taken apart until the part at fault is found. Undefined where the reader does not exist.
 */
export async function measureReader(probe: Probe, subject: Subject): Promise<MeasuredUpgrader | undefined> {
  const trial = new Trial(probe, subject);
  const { base, refusal } = await trial.findBase();
  if (refusal && isAbsent(refusal)) return undefined;
  if (base) await trial.vary(base);
  else if (refusal && !trial.readsOtherSchema) trial.refuse(undefined, refusal);
  return trial.reader(base ? await trial.isStrict(base) : trial.refusedUnsupported);
}

function isAbsent({ cause, diagnostic }: StateUpgradeRefusal): boolean {
  return cause === "no-mover" || diagnostic.includes("Unable to Upgrade Resource State");
}

class Trial {
  /** The reader decodes with the other generation's schema, which then explains every decode failure. */
  readsOtherSchema = false;
  refusedUnsupported = false;
  private readsOwnSchema = false;
  private readonly refuses: MeasuredRefusal[] = [];
  private readonly loses = new Set<string>();
  private readonly unsupported = new Set<string>();

  constructor(
    private readonly probe: Probe,
    private readonly subject: Subject,
  ) {}

  reader(strict: boolean): MeasuredUpgrader {
    return {
      decodesAs: (this.subject.generation === "v4") === this.readsOtherSchema ? "target" : "previous",
      ...(strict && { strict }),
      ...(this.refuses.length > 0 && { refuses: this.refuses }),
      ...(this.loses.size > 0 && { loses: [...this.loses].sort() }),
    };
  }

  refuse(when: MeasuredRefusal["when"], { diagnostic, cause }: StateUpgradeRefusal): void {
    this.refuses.push({ ...(when && { when }), diagnostic, ...(cause === "crashed" && { crashes: true }) });
  }

  async findBase(): Promise<{ base?: JsonObject; refusal?: StateUpgradeRefusal }> {
    let refusal: StateUpgradeRefusal | undefined;
    // With its collections cleared, an object shows what else a reader of the other schema loses.
    const scalars = (base: JsonObject): JsonObject =>
      Object.fromEntries(Object.entries(base).map(([name, value]) => [name, typeof value === "object" ? null : value]));
    for (const base of [...this.subject.bases, ...this.subject.bases.map(scalars)]) {
      const answer = await this.ask(base);
      if (answer.ok) return { base };
      refusal ??= answer;
      if (isAbsent(answer)) break;
    }
    return refusal ? { refusal } : {};
  }

  async isStrict(base: JsonObject): Promise<boolean> {
    return !(await this.send({ ...base, not_in_any_schema: null })).ok;
  }

  async vary(base: JsonObject): Promise<void> {
    const { schema, fixed } = this.subject;
    for (const [name, shape] of Object.entries(schema.attributes)) {
      const value = base[name] ?? null;
      if (fixed.includes(name)) {
        const answer = await this.send({ ...base, [name]: TEXTS[0](name) });
        if (!answer.ok) this.refuse({ path: name, is: "other-than", value }, answer);
      } else await this.fill(base, [name], shape);
      if (hasNonZeroValue(value)) await this.clear(base, name);
    }
  }

  private async clear(base: JsonObject, name: string): Promise<void> {
    const answer = await this.send({ ...base, [name]: null });
    if (answer.ok || this.isExplained(answer)) return;
    const empty = Array.isArray(base[name]) ? [] : typeof base[name] === "string" ? "" : null;
    const takesEmpty = empty !== null && (await this.send({ ...base, [name]: empty })).ok;
    this.refuse({ path: name, is: takesEmpty ? "null" : "empty" }, answer);
  }

  private async fill(base: JsonObject, names: readonly string[], shape: Shape): Promise<void> {
    const pattern = names.join(".");
    const attempt = (make: (inner: Shape) => Json): Promise<StateUpgradeResult> =>
      this.ask(withAttribute(base, this.subject.schema.attributes, names, make));
    const first = await attempt((inner) => sample(inner, pattern, TEXTS[0]));
    if (first.ok) return;

    const inner: AttributeShapes = innerAttributes(shape);
    if (Object.keys(inner).length === 0) {
      for (const text of TEXTS.slice(1)) if ((await attempt((leaf) => sample(leaf, pattern, text))).ok) return;
      // A value of the right kind that is refused as a value says nothing about real ones.
      if (
        !this.isExplained(first) &&
        (shape !== "string" || first.cause !== "refused" || /Conversion/.test(first.diagnostic))
      ) {
        this.refuse({ path: pattern, is: "set" }, first);
      }
      return;
    }
    const hollow = await attempt((outer) => sample(outer, pattern, TEXTS[0], blank(inner)));
    if (!hollow.ok) {
      if (!this.isExplained(hollow)) this.refuse({ path: pattern, is: "set" }, hollow);
      return;
    }
    for (const [name, child] of Object.entries(inner)) await this.fill(base, [...names, name], child);
  }

  private isExplained({ cause }: StateUpgradeRefusal): boolean {
    return this.readsOtherSchema && cause === "decode";
  }

  /** Sends an object, and learns what a decode failure says about the reader. */
  private async ask(attributes: JsonObject): Promise<StateUpgradeResult> {
    const answer = await this.send(attributes);
    const { generation, target, type } = this.subject;
    const other = generation === "v4" ? target : cloudflare.releases.oldSchemaOf(type);
    const { mismatches = [], unsupported = [] } = other ? findShapeProblems(attributes, other.attributes) : {};
    if (answer.ok) for (const lost of answer.lost) this.loses.add(lossPattern(lost));
    if (answer.ok && mismatches.length) this.readsOwnSchema = true;
    if (answer.ok || answer.cause !== "decode") return answer;

    const foreign = new Set([...mismatches.map(({ path }) => path), ...unsupported].map(formatPath));
    const named = [...answer.mismatches.map(({ path }) => path), ...answer.unsupported];
    if (!this.readsOwnSchema && named.some((path) => foreign.has(formatPath(path)))) {
      this.readsOtherSchema = true;
      this.refusedUnsupported ||= answer.unsupported.length > 0;
      return answer;
    }
    const [refused] = answer.unsupported.map(patternOf);
    if (refused === undefined || this.unsupported.has(refused)) return answer;
    this.unsupported.add(refused);
    this.refuse({ path: refused, is: "present" }, { ...answer, diagnostic: "" });
    return this.ask(attributes);
  }

  private send(stored: JsonObject): Promise<StateUpgradeResult> {
    const { type, version, to, entry: typePlaybook, target } = this.subject;
    const attributes = without(stored, this.unsupported) as JsonObject;
    const object = { type, schemaVersion: version, attributes, sensitivePaths: [] };
    return this.probe.tryUpgrade({
      object,
      to,
      watch: listValuesToCheck(
        { ...object, attributes: stored },
        { pack: cloudflare, typePlaybook, targetSchema: target },
      ),
    });
  }
}
