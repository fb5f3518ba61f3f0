import { decodeText } from "../base/files/decode-text.js";
import { parseYaml } from "../base/files/parse-yaml.js";
import { listed } from "../base/text/words.js";
import type { NamedLogic, Pack } from "../pack/pack.js";
import { PlaybookFile } from "../playbook-schema/playbook-schema.js";

export function parsePlaybook(bytes: Uint8Array, name: string, { logic }: Pack): PlaybookFile {
  const schema = PlaybookFile.superRefine((file, context) => {
    for (const { path, message } of unknownLogic(file, logic)) context.addIssue({ code: "custom", path, message });
  });
  return parseYaml(decodeText(bytes, name), schema, {
    name,
    help: "Correct it; docs/reference/playbooks.md lists every key.",
  });
}

function unknownLogic({ types }: PlaybookFile, logic: NamedLogic): { path: string[]; message: string }[] {
  return Object.entries(types).flatMap(([type, typePlaybook]) => {
    const uses = [
      { path: ["removed", "inline"], name: typePlaybook.removed?.inline, known: Object.keys(logic.inline) },
      { path: ["removed", "joins"], name: typePlaybook.removed?.joins, known: Object.keys(logic.joins) },
      {
        path: ["api", "search", "matcher"],
        name: typePlaybook.api?.search?.matcher,
        known: Object.keys(logic.matcher),
      },
      { path: ["sameAs"], name: typePlaybook.sameAs, known: Object.keys(logic.sameAs) },
      { path: ["apiForm"], name: typePlaybook.apiForm, known: Object.keys(logic.apiForm) },
      { path: ["upload"], name: typePlaybook.upload, known: Object.keys(logic.upload) },
      {
        path: ["retired", "holder", "item"],
        name: typePlaybook.retired?.holder?.item,
        known: Object.keys(logic.rewrite),
      },
      { path: ["rewrite"], name: typePlaybook.rewrite, known: Object.keys(logic.rewrite) },
      ...Object.entries(typePlaybook.arguments ?? {}).map(([pattern, rule]) => ({
        path: ["arguments", pattern, "logic"],
        name: rule.logic,
        known: Object.keys(logic.value),
      })),
      ...Object.entries(typePlaybook.references ?? {}).map(([attribute, replacement]) => ({
        path: ["references", attribute, "logic"],
        name: "logic" in replacement ? replacement.logic : undefined,
        known: Object.keys(logic.reference),
      })),
    ];
    return uses
      .filter(({ name, known }) => name !== undefined && !known.includes(name))
      .map(({ path, known }) => ({
        path: ["types", type, ...path],
        message: known.length ? `expected ${listed(known, "or")}` : "tfmend has no such logic for this provider",
      }));
  });
}
