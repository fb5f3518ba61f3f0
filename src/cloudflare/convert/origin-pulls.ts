// `tfmend fix` runs this rewrite on each `cloudflare_authenticated_origin_pulls` (`rewrite: origin-pulls` in its
// playbook). v5 splits that type in two, and `successor` is the type that this block gets.
import { type NestedBlock, removePartsWithNote, type Rewrite, valueIn, withoutParts } from "../../block-model/body.js";

const CERTIFICATE = "authenticated_origin_pulls_certificate";
const SETTINGS = ["hostname", CERTIFICATE, "enabled"];

/**
 * A block with a hostname keeps its type, and its settings become the one element of `config`. A block without a
 * hostname becomes `cloudflare_authenticated_origin_pulls_settings`, which takes only `enabled`.
 *
 *   hostname                               = "api.example.com"
 *   authenticated_origin_pulls_certificate = var.certificate_id
 *   enabled                                = true
 *   ->
 *   config = [{ hostname = "api.example.com", cert_id = var.certificate_id, enabled = true }]
 */
export const originPulls: Rewrite = (body, { successor, addNote }) => {
  const certificate = valueIn(body, CERTIFICATE);
  if (!certificate || certificate.mayBeNull)
    addNote(
      'Without a certificate, v4 set the zone setting `tls_client_auth`. The successor that v5 names switches the zone\'s own certificate instead. To keep the meaning, forget this block, and add a cloudflare_zone_setting with setting_id = "tls_client_auth".',
    );
  if (successor !== "cloudflare_authenticated_origin_pulls") {
    const reason = "Without a hostname, v5 sets only the zone's switch.";
    return [{ body: removePartsWithNote(body, ["hostname", CERTIFICATE], addNote, reason) }];
  }

  const settings = body.filter(({ name }) => SETTINGS.includes(name));
  const renamed = settings.map((part) => (part.name === CERTIFICATE ? { ...part, name: "cert_id" } : part));
  // `origin` puts `config` in the place of the first setting.
  const config: NestedBlock = { name: "config", origin: settings[0]?.origin, body: renamed };
  return [{ body: [...withoutParts(body, ...SETTINGS), config] }];
};
