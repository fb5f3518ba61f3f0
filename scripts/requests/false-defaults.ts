import { isWithinPatterns } from "../../src/base/json.js";

/**
 * What a source gives as a default, although leaving it out of a request need not mean that value. A pattern covers
 * all that is inside it. Where the real default is known, a playbook has it.
 */
const FALSE_DEFAULTS: Readonly<Record<string, readonly string[]>> = {
  // It holds for an invitation. A member who has accepted does not go back to it.
  cloudflare_account_member: ["status"],
  // A random example.
  cloudflare_ai_gateway: ["spend_limits.rules.id"],
  // The API ranks certificates itself.
  cloudflare_custom_ssl: ["priority"],
  // It is 443 for HTTPS.
  cloudflare_healthcheck: ["http_config.port"],
  // What a rule does not override, it takes from its balancer.
  cloudflare_load_balancer: ["rules.overrides"],
  // They depend on the type of the monitor.
  cloudflare_load_balancer_monitor: ["method", "path"],
  // A job's dataset has no default once it exists, and the two others depend on the output's type.
  cloudflare_logpush_job: ["dataset", "output_options.record_prefix", "output_options.record_suffix"],
  // It holds for a new project. Recorded ones have version 1.
  cloudflare_pages_project: [
    "deployment_configs.preview.build_image_major_version",
    "deployment_configs.production.build_image_major_version",
  ],
  // A policy with no duration takes that of its application. Only the provider fills in 24 hours.
  cloudflare_zero_trust_access_policy: ["session_duration"],
  // cloudflared waits 30 seconds, not 10, and an ingress rule takes what it leaves out from the tunnel.
  cloudflare_zero_trust_tunnel_cloudflared_config: [
    "config.origin_request.connect_timeout",
    "config.ingress.origin_request",
    "source",
  ],
  // The example of one setting.
  cloudflare_zone_setting: ["id"],
};

export function isFalseDefault(type: string, pattern: string): boolean {
  return isWithinPatterns(pattern, FALSE_DEFAULTS[type]);
}
