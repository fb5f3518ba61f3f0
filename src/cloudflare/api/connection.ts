// Reaches the API as the provider would have: through the user's proxy, and trusting the system's certificates.
import { readFileSync } from "node:fs";
import tls from "node:tls";
import { Agent, type Dispatcher, EnvHttpProxyAgent } from "undici";
import { UserError } from "../../base/user-error.js";
import { isLoopback } from "./base-url.js";

/** Where Linux distributions and macOS keep their certificates. */
const SYSTEM_CERTIFICATES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
  "/etc/ssl/cert.pem",
];

export function openConnections(base: URL): Dispatcher {
  const isSecure = base.protocol === "https:";
  const connect = isSecure ? { secureContext: tls.createSecureContext({ ca: trustedCertificates() }) } : {};
  const proxy = isLoopback(base) ? undefined : proxyFor(isSecure ? "HTTPS_PROXY" : "HTTP_PROXY");
  if (proxy === undefined) return new Agent({ connect });
  // It also obeys NO_PROXY.
  return new EnvHttpProxyAgent({
    httpProxy: proxy,
    httpsProxy: proxy,
    connect,
    requestTls: connect,
    proxyTls: connect,
  });
}

/** Go takes `proxy.example.com:3128` for an HTTP proxy. */
function proxyFor(variable: string): string | undefined {
  const given = (process.env[variable] || process.env[variable.toLowerCase()])?.trim();
  if (!given) return undefined;
  const url = given.includes("://") ? given : `http://${given}`;
  if (URL.canParse(url) && /^(?:https?|socks5):/.test(url)) return url;
  throw new UserError("bad-proxy", `${variable} is not the URL of an HTTP or SOCKS5 proxy.`, {
    help: "Write it like http://proxy.example.com:3128, or unset it.",
  });
}

function trustedCertificates(): string[] {
  const { SSL_CERT_FILE, NODE_EXTRA_CA_CERTS } = process.env;
  const files = [...(SSL_CERT_FILE ? [SSL_CERT_FILE] : SYSTEM_CERTIFICATES), NODE_EXTRA_CA_CERTS ?? []].flat();
  // Node.js 22.15 and later can read the keychain of macOS too.
  const { getCACertificates } = tls as { getCACertificates?: (kind: "system") => string[] };
  return [...tls.rootCertificates, ...files.flatMap(readIfThere), ...(getCACertificates?.("system") ?? [])];
}

function readIfThere(path: string): string[] {
  try {
    return [readFileSync(path, "utf8")];
  } catch {
    return [];
  }
}
