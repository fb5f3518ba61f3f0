import { objectsIn, textOf } from "../../base/json.js";
import {
  argument,
  forEachElement,
  FROM_STATE,
  isArgument,
  leftOut,
  type NestedBlock,
  nestedIn,
  onlyIf,
  type Rewrite,
  valueIn,
  whereGiven,
  without,
} from "../../block-model/body.js";
import { computed, constant, isTrue, isWord, uncast, type Value } from "../../block-model/value.js";

/** v5 takes a script for a module Worker where `main_module` names its part. This is the name that v4 gave it. */
export const workersScript: Rewrite = (body, { addTodo }) => {
  if (nestedIn(body, "webassembly_binding").length > 0)
    addTodo(
      "v4 uploaded the content of each `webassembly_binding` beside the script. This type cannot in v5, where `part` only names a file of the upload. Manage this Worker with cloudflare_worker_version, which takes several modules.",
    );
  const isModule = valueIn(body, "module");
  if (!isModule || isModule.literal === false) return [{ body: without(body, "module") }];
  const value = isModule.literal ? constant("worker.mjs") : computed(`${isTrue(isModule)} ? "worker.mjs" : null`, true);
  const origin = body.find(({ name }) => name === "module")?.origin;
  return [{ body: [...without(body, "module"), { name: "main_module", origin, value }] }];
};

/** v4 sent `fail_open = false` even with no block for it, but only as it created the project. */
export const pagesProject: Rewrite = (body, { addNote }) => {
  if (nestedIn(body, "deployment_configs").every((block) => whereGiven(block) !== undefined))
    addNote("Without `deployment_configs`, a new project gets `fail_open = true`. v4 gave it false.");
  return [{ body }];
};

/** A predefined profile is named by its ID, which v4 only had in its state, and lists the entries that are on. */
export const dlpProfile: Rewrite = (body, { successor, stored, addNote }) => {
  if (successor !== "cloudflare_zero_trust_dlp_predefined_profile") return [{ body }];
  const enabled = nestedIn(body, "entry").flatMap((entry): NestedBlock[] => {
    const [isOn = constant(false), name] = [valueIn(entry.body, "enabled"), valueIn(entry.body, "name")];
    const storedId = objectsIn(stored?.entry).find((one) => one.name === name?.literal)?.id;
    const plain = valueIn(entry.body, "id") ?? (storedId ? constant(storedId) : undefined);
    if (!plain || isOn.literal === false) return [];
    return [
      onlyIf(
        { ...entry, name: "enabled_entries", body: [], plain, keepsEmpty: true },
        isOn.literal ? undefined : isTrue(isOn),
      ),
    ];
  });
  const given = valueIn(body, "id");
  const id = given ? { value: given } : stored?.id && { value: constant(stored.id), comments: { beside: FROM_STATE } };
  return [
    {
      body: [
        ...leftOut(
          without(body, "id", "entry"),
          ["name", "description", "context_awareness"],
          addNote,
          "v5 does not set that for a predefined profile.",
        ),
        ...(id ? [{ name: "profile_id", ...id }] : []),
        ...enabled,
      ],
    },
  ];
};

/** Magic Firewall is a ruleset of its own phase, in which to allow is to skip the other rules. */
export const magicFirewall: Rewrite = (body, { unusedName }) => {
  const [given] = body.filter(isArgument).filter(({ name }) => name === "rules");
  const rule = (item: Value): NestedBlock => {
    const field = (name: string): Value =>
      item.members?.find(([key]) => key.replaceAll('"', "") === name)?.[1] ??
      (item.members ? constant(null) : computed(`lookup(${item.hcl}, "${name}", null)`, true));
    const action = field("action");
    const isAllowed = isWord(action, "allow");
    const skip = { name: "action_parameters", isShort: true, body: [argument("ruleset", constant("current"))] };
    const parameters =
      action.literal === undefined ? [onlyIf(skip, isAllowed)] : action.literal === "allow" ? [skip] : [];
    const verb =
      action.literal === undefined
        ? computed(`${isAllowed} ? "skip" : ${action.hcl}`)
        : constant(action.literal === "allow" ? "skip" : action.literal);
    const others = ["expression", "description", "enabled"]
      .map((name) => argument(name, field(name)))
      .filter(({ value }) => value.literal !== null);
    return { name: "rules", keepsEmpty: true, body: [argument("action", verb), ...parameters, ...others] };
  };
  const rules = given ? forEachElement(given.value, unusedName("rule"), rule) : [];
  const fixed = [argument("kind", constant("root")), argument("phase", constant("magic_transit"))];
  return [{ type: "cloudflare_ruleset", body: [...without(body, "rules"), ...fixed, ...rules] }];
};

/** v5 has one argument for where the API is. */
export const providerBlock: Rewrite = (body) => {
  const [host, path] = [valueIn(body, "api_hostname"), valueIn(body, "api_base_path")];
  const others = without(body, "api_hostname", "api_base_path");
  if (!host && !path) return [{ body: others }];
  const inText = (value: Value | undefined, usual: string): string => {
    if (!value || value.literal !== undefined) return value ? textOf(value.literal) : usual;
    return value.mayBeNull ? `\${coalesce(${uncast(value)}, "${usual}")}` : `\${${uncast(value)}}`;
  };
  const origin = body.find(({ name }) => name === "api_hostname" || name === "api_base_path")?.origin;
  const url = computed(`"https://${inText(host, "api.cloudflare.com")}${inText(path, "/client/v4")}"`);
  return [{ body: [...others, { name: "base_url", origin, value: url }] }];
};
