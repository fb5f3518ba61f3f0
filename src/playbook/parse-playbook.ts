// Parses and validates one playbook file. Some keys name "logic", which is a function in the provider's pack. So
// besides the schema, this checks those names: a type with `rewrite: dns-recrod` is refused, and the message lists the
// names that the pack has.
import { decodeText } from "../base/files/decode-text.js";
import { parseYaml } from "../base/files/parse-yaml.js";
import { formatList } from "../base/text/words.js";
import type { NamedLogic, Pack } from "../pack/pack.js";
import { PlaybookFile, type TypePlaybook } from "../playbook-schema/playbook-schema.js";

/**
 * Parses one playbook's YAML. Throws if the file does not fit the schema, or if a key under `types` names logic that
 * the pack lacks. Logic names under `dataSources` and `provider`, and in a reference's `unless`, are not checked.
 */
export function parsePlaybook(bytes: Uint8Array, fileName: string, { logic }: Pack): PlaybookFile {
  const schema = PlaybookFile.superRefine((file, context) => {
    for (const { path, message } of findUnknownLogic(file, logic)) context.addIssue({ code: "custom", path, message });
  });
  return parseYaml(decodeText(bytes, fileName), schema, {
    name: fileName,
    help: "Correct it; docs/reference/playbooks.md lists every key.",
  });
}

/** A mistake in a playbook. `path` leads to the key, such as `["types", "cloudflare_dns_record", "rewrite"]`. */
interface PlaybookIssue {
  readonly path: string[];
  readonly message: string;
}

function findUnknownLogic({ types }: PlaybookFile, logic: NamedLogic): PlaybookIssue[] {
  const issues: PlaybookIssue[] = [];
  for (const [type, typePlaybook] of Object.entries(types)) {
    for (const { path, kind, name } of logicKeysOf(typePlaybook)) {
      const knownNames = Object.keys(logic[kind]);
      if (name === undefined || knownNames.includes(name)) continue;
      const message =
        knownNames.length > 0
          ? `expected ${formatList(knownNames, "or")}`
          : "tfmend has no such logic for this provider";
      issues.push({ path: ["types", type, ...path], message });
    }
  }
  return issues;
}

/** A key of a type's playbook that can name logic of the pack, such as `rewrite`. */
interface LogicKey {
  readonly path: string[];
  /** The table of the pack's logic in which the name must be. */
  readonly kind: keyof NamedLogic;
  /** The key's value, or undefined if the key is not set. */
  readonly name: string | undefined;
}

/** Returns the keys of one type whose logic names are checked. A reference's `unless` is not among them. */
function logicKeysOf(typePlaybook: TypePlaybook): LogicKey[] {
  const keys: LogicKey[] = [
    { path: ["removed", "inline"], kind: "inline", name: typePlaybook.removed?.inline },
    { path: ["removed", "joins"], kind: "joins", name: typePlaybook.removed?.joins },
    { path: ["api", "search", "matcher"], kind: "matcher", name: typePlaybook.api?.search?.matcher },
    { path: ["sameAs"], kind: "sameAs", name: typePlaybook.sameAs },
    { path: ["apiForm"], kind: "apiForm", name: typePlaybook.apiForm },
    { path: ["upload"], kind: "upload", name: typePlaybook.upload },
    { path: ["retired", "holder", "item"], kind: "rewrite", name: typePlaybook.retired?.holder?.item },
    { path: ["rewrite"], kind: "rewrite", name: typePlaybook.rewrite },
  ];
  for (const [pattern, rule] of Object.entries(typePlaybook.arguments ?? {}))
    keys.push({ path: ["arguments", pattern, "logic"], kind: "value", name: rule.logic });
  for (const [attribute, replacement] of Object.entries(typePlaybook.references ?? {})) {
    if ("logic" in replacement)
      keys.push({ path: ["references", attribute, "logic"], kind: "reference", name: replacement.logic });
  }
  return keys;
}
