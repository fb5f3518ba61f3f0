import { holdsValue, type JsonObject, type Path, patternOf, textOf } from "../base/json.js";
import type { Pack } from "../pack/pack.js";
import type { TypePlaybook } from "../playbook-schema/playbook-schema.js";
import type { Playbook } from "../playbook/playbook.js";
import { findSecrets } from "../playbook/secrets.js";
import type { Watched } from "../provider/provider.js";
import type { TypeSchema } from "../provider/schema.js";
import { attributeShape } from "../provider/shape.js";
import { reaches } from "../provider/versions.js";
import type { StoredObject } from "../state/state.js";

/** What the playbook knows of an object's attributes on its way from one type to another. */
export function attributeKnowledge(playbook: Playbook, from: string, to: string, release: string): TypePlaybook {
  const typePlaybook = playbook.forType(from, to);
  const earlier = typePlaybook.usedToReadBy;
  return earlier && !reaches(release, earlier.until)
    ? { ...typePlaybook, readsBy: { ...typePlaybook.readsBy, ...earlier.attributes } }
    : typePlaybook;
}

/** What is known of an object on its way to the target release. */
export interface Knowledge {
  readonly pack: Pack;
  readonly entry: TypePlaybook;
  /** Undefined where the release lacks the type. */
  readonly target: TypeSchema | undefined;
}

export function secretsOf(object: StoredObject, { pack, entry: typePlaybook, target }: Knowledge): Path[] {
  const previous = pack.releases?.previousSchema(object.type);
  const isMarked = object.sensitivePaths.length || previous?.sensitive.length || target?.sensitive.length;
  if (!isMarked) return findSecrets(typePlaybook, object.attributes);
  const schemas = [previous, target].filter((schema) => schema !== undefined);
  // The state also marks what a sensitive variable supplied, which the API may well return. So its mark counts only
  // where no measured schema has the attribute to say better.
  const isForeign = ([name]: Path): boolean =>
    schemas.every(({ attributes }) => !attributeShape(attributes, String(name)));
  const marked = object.sensitivePaths.filter((path) => !pack.releases || isForeign(path)).map(patternOf);
  return findSecrets(typePlaybook, object.attributes, marked.concat(...schemas.map(({ sensitive }) => sensitive)));
}

/** The secrets of an object, and the attributes by which the new provider finds it. */
export function watchList(
  object: StoredObject,
  knowledge: Knowledge,
  secrets = secretsOf(object, knowledge),
): Watched[] {
  const { entry: typePlaybook, target } = knowledge;
  const { attributes } = object;
  const watch = secrets.map((path): Watched => ({ kind: "secret", path }));
  const identity = (becomes: string, old = becomes): void => {
    const holder = holdsValue(attributes[becomes]) ? becomes : old;
    const isExpected =
      target && attributeShape(target.attributes, becomes) && !typePlaybook.refilled?.includes(becomes);
    if (isExpected && holdsValue(attributes[holder])) watch.push({ kind: "identity", path: [holder], becomes });
  };
  identity("id");
  for (const scope of identifyingScopes(attributes, knowledge)) identity(scope);
  for (const [becomes, old] of Object.entries(typePlaybook.readsBy ?? {})) identity(becomes, old);
  for (const name of unreadableTimes(object, typePlaybook)) watch.push({ kind: "unreadable", path: [name] });
  return knowledge.pack.releases?.predatesPrevious(object, target)
    ? [...watch, ...settingsOf(object, knowledge)]
    : watch;
}

/** The upgraders were written for the last release of the old major, so with an older entry every setting is watched. */
function settingsOf({ attributes }: StoredObject, { entry: typePlaybook, target }: Knowledge): Watched[] {
  return Object.keys(attributes).flatMap((name): Watched[] => {
    const becomes = typePlaybook.renames?.[name] ?? name;
    const isSetting = target && attributeShape(target.attributes, becomes) && !target.readOnly.includes(becomes);
    return isSetting && holdsValue(attributes[name]) ? [{ kind: "setting", path: [name], becomes }] : [];
  });
}

/** Where an object names several scopes, the first is its own, unless the API keeps it under another. */
function identifyingScopes(attributes: JsonObject, { pack, entry: typePlaybook }: Knowledge): string[] {
  const named = Object.keys(pack.scopes).filter((name) => holdsValue(attributes[name]));
  return named.filter((name, index) => index === 0 || !typePlaybook.api || typePlaybook.api.get.includes(`{${name}}`));
}

export function unreadableTimes({ attributes }: StoredObject, { timestamps = [] }: TypePlaybook): string[] {
  return timestamps.filter(
    (name) => holdsValue(attributes[name]) && !/^\d{4}-\d\d-\d\dT/.test(textOf(attributes[name])),
  );
}
