import { createHash } from "node:crypto";

export const hash = (...parts) => createHash("md5").update(JSON.stringify(parts)).digest("hex");
export const parentOf = (path) => path.slice(0, path.lastIndexOf("/"));
export const nameOf = (path) => path.slice(path.lastIndexOf("/") + 1);

export const membersOf = (store, collection) =>
  Object.keys(store)
    .filter((path) => parentOf(path) === collection)
    .map((path) => store[path]);

export const ZONE_SETTINGS = /^\/zones\/[^/]+\/settings$/;

/** The lists of a device profile that have a path of their own as well. */
export const PART_OF_PROFILE = /\/devices\/policy(?:\/[^/]+)?\/(include|exclude|fallback_domains)$/;

// Every zone has every setting; the store holds only those that were changed.
const DEFAULT_SETTINGS = {
  "0rtt": "off",
  always_use_https: "off",
  automatic_https_rewrites: "off",
  binary_ast: "off",
  h2_prioritization: "off",
  image_resizing: "off",
  early_hints: "off",
  origin_max_http_version: "2",
  fonts: "off",
  nel: { enabled: false },
  replace_insecure_js: "off",
  speed_brain: "off",
  aegis: { enabled: false, pool_id: "" },
  ssl_automatic_mode: "auto",
  brotli: "off",
  browser_cache_ttl: 14400,
  ciphers: [],
  http3: "off",
  min_tls_version: "1.0",
  security_level: "medium",
  ssl: "flexible",
};

export function settingsOf(store, collection) {
  const defaults = Object.entries(DEFAULT_SETTINGS).map(([id, value]) => ({ id, value, editable: true }));
  return [...defaults.filter(({ id }) => !store[`${collection}/${id}`]), ...membersOf(store, collection)];
}

/** The secrets of a store's tunnels, which are in no object of it. */
const tunnelSecrets = new WeakMap();

export function keepTunnelSecret(store, path, secret) {
  if (secret) tunnelSecrets.set(store, { ...tunnelSecrets.get(store), [path]: secret });
}

/** cloudflared reads a token as this JSON in Base64. A tunnel that a store began with gets a made-up token. */
export function tunnelToken(store, path) {
  const secret = tunnelSecrets.get(store)?.[path];
  if (!secret) return `not-a-secret-${nameOf(path)}`;
  return Buffer.from(JSON.stringify({ a: path.split("/")[2], t: nameOf(path), s: secret })).toString("base64");
}
