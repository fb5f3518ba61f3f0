// Connects to the API in the same way as the provider would: through the user's proxy, and trusting the system's
// certificates. Node.js does neither by default, so without this, tfmend would fail on a network that needs HTTPS_PROXY
// although Terraform works there.
import { readFileSync } from "node:fs";
import tls from "node:tls";
import { Agent, type Dispatcher, EnvHttpProxyAgent } from "undici";
import { UserError } from "../../base/user-error.js";
import { isLoopback } from "./base-url.js";

/** Where Linux distributions and macOS keep their certificates. */
const SYSTEM_CERTIFICATE_FILES = [
  "/etc/ssl/certs/ca-certificates.crt",
  "/etc/pki/tls/certs/ca-bundle.crt",
  "/etc/ssl/ca-bundle.pem",
  "/etc/ssl/cert.pem",
];

/** Returns the pool of connections for `fetch`. An API on this machine is never reached through a proxy. */
export function createDispatcher(base: URL): Dispatcher {
  const isSecure = base.protocol === "https:";
  const connect = isSecure ? { secureContext: tls.createSecureContext({ ca: trustedCertificates() }) } : {};
  const proxyVariable = isSecure ? "HTTPS_PROXY" : "HTTP_PROXY";
  const proxy = isLoopback(base) ? undefined : readProxyUrl(proxyVariable);
  if (proxy === undefined) return new Agent({ connect });
  // This agent also obeys NO_PROXY.
  return new EnvHttpProxyAgent({
    httpProxy: proxy,
    httpsProxy: proxy,
    connect,
    requestTls: connect,
    proxyTls: connect,
  });
}

/**
 * Returns the proxy in an environment variable. As for the provider, which is written in Go, `proxy.example.com:3128`
 * without a scheme means HTTP.
 */
function readProxyUrl(variable: string): string | undefined {
  const setting = (process.env[variable] || process.env[variable.toLowerCase()])?.trim();
  if (!setting) return undefined;
  const url = setting.includes("://") ? setting : `http://${setting}`;
  if (URL.canParse(url) && /^(?:https?|socks5):/.test(url)) return url;
  throw new UserError("bad-proxy", `${variable} is not the URL of an HTTP or SOCKS5 proxy.`, {
    help: "Write it like http://proxy.example.com:3128, or unset it.",
  });
}

/** Returns Node's own root certificates and the system's. As in Go, SSL_CERT_FILE replaces the system's usual files. */
function trustedCertificates(): string[] {
  const { SSL_CERT_FILE, NODE_EXTRA_CA_CERTS } = process.env;
  const files = SSL_CERT_FILE ? [SSL_CERT_FILE] : [...SYSTEM_CERTIFICATE_FILES];
  if (NODE_EXTRA_CA_CERTS !== undefined) files.push(NODE_EXTRA_CA_CERTS);
  // Node.js 22.15 and later can read the keychain of macOS too.
  const { getCACertificates } = tls as { getCACertificates?: (kind: "system") => string[] };
  return [...tls.rootCertificates, ...files.flatMap(readIfPossible), ...(getCACertificates?.("system") ?? [])];
}

/** Returns a list with the file's text, or an empty list if the file cannot be read. */
function readIfPossible(path: string): string[] {
  try {
    return [readFileSync(path, "utf8")];
  } catch {
    return [];
  }
}
