// `tfmend fix` runs this rewrite on each `cloudflare_healthcheck` (`rewrite: healthcheck` in its playbook). The rewrite
// returns nested blocks, which `fix` then writes as objects.
import {
  blockOnlyIf,
  type NestedBlock,
  removePartsWithNote,
  type Rewrite,
  valueIn,
  withArgument,
  withoutParts,
} from "../../block-model/body.js";
import { type ArgumentValue, constantValue, hclCompareWord, withDefault } from "../../block-model/value.js";

const HTTP_ONLY_SETTINGS = ["allow_insecure", "expected_body", "expected_codes", "follow_redirects", "header", "path"];
const SETTINGS = [...HTTP_ONLY_SETTINGS, "method", "port"];

/**
 * v5 has a health check's settings in `http_config` or `tcp_config`, depending on its type. v4 sent port 80 if no port
 * was set, even for HTTPS.
 *
 *   type = "HTTPS"
 *   path = "/health"
 *   ->
 *   type        = "HTTPS"
 *   http_config = { path = "/health", port = 80 }
 */
export const healthcheck: Rewrite = (body, { addNote }) => {
  const type = valueIn(body, "type") ?? constantValue("HTTP");
  const settings = body.filter(({ name }) => SETTINGS.includes(name));
  // This is called only for its notes, since `tcp_config` never gets these settings.
  if (type.literal === "TCP")
    removePartsWithNote(settings, HTTP_ONLY_SETTINGS, addNote, "A TCP check has no such setting.");

  const withPort = withArgument(settings, "port", withDefault(valueIn(body, "port"), 80));
  // `origin` puts the new block in the place of the first setting.
  const origin = settings[0]?.origin;
  const httpConfig: NestedBlock = { name: "http_config", body: withPort, origin };
  const tcpConfig: NestedBlock = { name: "tcp_config", body: withoutParts(withPort, ...HTTP_ONLY_SETTINGS), origin };
  return [{ body: [...withoutParts(body, ...SETTINGS), ...configsForType(type, httpConfig, tcpConfig)] }];
};

/**
 * Returns the block that the type needs. If the type is an expression, and so has no `literal`, it returns both, each
 * with a condition: `tcp_config = var.type == "TCP" ? { ... } : null`.
 */
function configsForType(type: ArgumentValue, httpConfig: NestedBlock, tcpConfig: NestedBlock): NestedBlock[] {
  if (type.literal !== undefined) return [type.literal === "TCP" ? tcpConfig : httpConfig];
  return [
    blockOnlyIf(httpConfig, hclCompareWord(type, "TCP", "!=")),
    blockOnlyIf(tcpConfig, hclCompareWord(type, "TCP")),
  ];
}
