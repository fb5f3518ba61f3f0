// `tfmend fix` runs this rewrite on each `provider "cloudflare"` block (`rewrite: provider` in
// playbooks/data-sources.yaml).
import { textOf } from "../../base/json.js";
import { type Rewrite, valueIn, withoutParts } from "../../block-model/body.js";
import { type ArgumentValue, expressionValue, hclWithoutCast } from "../../block-model/value.js";

/**
 * v4's `provider` block had `api_hostname` and `api_base_path`. v5 has one argument for the API's address.
 *
 *   api_hostname = var.host
 *   ->
 *   base_url = "https://${var.host}/client/v4"
 */
export const providerBlock: Rewrite = (body) => {
  const host = valueIn(body, "api_hostname");
  const path = valueIn(body, "api_base_path");
  const otherParts = withoutParts(body, "api_hostname", "api_base_path");
  if (!host && !path) return [{ body: otherParts }];

  // `origin` puts `base_url` in the place of the first argument that it replaces.
  const origin = body.find(({ name }) => name === "api_hostname" || name === "api_base_path")?.origin;
  const url = expressionValue(
    `"https://${templatePart(host, "api.cloudflare.com")}${templatePart(path, "/client/v4")}"`,
  );
  return [{ body: [...otherParts, { name: "base_url", origin, value: url }] }];
};

/**
 * Returns a value as a part of a string template, such as `${var.host}`, or the text itself for a constant. A missing
 * or null value becomes `defaultText`.
 */
function templatePart(value: ArgumentValue | undefined, defaultText: string): string {
  if (!value) return defaultText;
  if (value.literal !== undefined) return textOf(value.literal);
  return value.mayBeNull ? `\${coalesce(${hclWithoutCast(value)}, "${defaultText}")}` : `\${${hclWithoutCast(value)}}`;
}
