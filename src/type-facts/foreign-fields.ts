// A live object can have fields for which the provider has no attribute. What it means to drop one depends on who knows it.
import { isWithin, type Path } from "../base/json.js";
import { TypePlaybook } from "../playbook-schema/playbook-schema.js";
import type { Playbook } from "../playbook/playbook.js";
import type { TypeRequests } from "../provider/catalog.js";
import { type Shape, shapeOfPattern } from "../provider/shape.js";
import type { Change } from "../terraform-plan/plan.js";

/** What is known of one object's type. */
interface Known {
  readonly playbook: Playbook;
  readonly change: Change;
  readonly entry: TypePlaybook;
  readonly requests: TypeRequests | undefined;
}

/** Whether the previous release had an attribute of this name anywhere in the type, and so sent it, set or not. */
export function wasSentByPrevious(path: Path, { playbook, change, entry: typePlaybook }: Known): boolean {
  const { releases } = playbook.pack;
  const schemas = [change.address.type, ...(typePlaybook.formerly ?? [])].flatMap(
    (type) => releases?.previousSchema(type) ?? [],
  );
  const fields = path.filter((step) => typeof step === "string").map(plainName);
  return schemas.some(({ attributes }) => namesIn({ object: attributes }).includes(fields.at(-1) ?? ""));
}

/** Whether some request is known to write a field that this release's schema lacks. Without a catalog, any may be. */
export function isWritable(path: Path, pattern: string, facts: Known): boolean {
  const { requests, playbook, change } = facts;
  const { releases } = playbook.pack;
  if (!requests || !releases || isWithin(pattern, requests.unmanaged)) return true;
  const newest = releases.catalog(releases.newest).types[change.address.type];
  return shapeOfPattern(newest?.attributes ?? {}, pattern) !== undefined || wasSentByPrevious(path, facts);
}

function namesIn(shape: Shape): string[] {
  if (typeof shape === "string") return [];
  if (!("object" in shape)) return namesIn("list" in shape ? shape.list : shape.map);
  return Object.entries(shape.object).flatMap(([name, inner]) => [plainName(name), ...namesIn(inner)]);
}

/** The API spells some names in camel case, or with dashes. */
function plainName(name: string): string {
  return name.toLowerCase().replace(/[-_]/g, "");
}
