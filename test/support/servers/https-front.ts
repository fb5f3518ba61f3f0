import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { createServer } from "node:tls";
import { execa } from "execa";

/** v4 speaks only HTTPS. */
export async function httpsFront(folder, port) {
  const [key, cert] = [join(folder, "key.pem"), join(folder, "cert.pem")];
  const subject = ["-subj", "/CN=127.0.0.1", "-addext", "subjectAltName=IP:127.0.0.1,DNS:api.invalid"];
  await execa("openssl", ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-keyout", key, "-out", cert, ...subject]);
  const server = createServer({ key: readFileSync(key), cert: readFileSync(cert) }, (socket) => {
    const inner = connect(port, "127.0.0.1");
    for (const side of [socket, inner]) side.on("error", () => side.destroy());
    socket.pipe(inner).pipe(socket);
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening).unref());
  const env = {
    CLOUDFLARE_API_HOSTNAME: `127.0.0.1:${server.address().port}`,
    SSL_CERT_FILE: cert,
    CLOUDFLARE_RPS: "1000",
  };
  return { env, port: server.address().port, close: () => server.close() };
}
