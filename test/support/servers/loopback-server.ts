import { createServer } from "node:http";
import { text } from "node:stream/consumers";

/**
 * An HTTP server on a free loopback port, in this process: whatever calls it must be run asynchronously.
 * `handle` takes `{ method, path, query, headers, body }` and gives `{ status, headers, body }`; a body that is not a
 * string is sent as JSON. `prefix` is part of `url`, and is left out of each request's path.
 */
export async function startServer(handle, prefix = "") {
  const requests = [];
  const everyReply = {};
  const interceptors = new Set();

  async function answer(request) {
    for (const interceptor of interceptors) {
      const reply = await interceptor(request);
      if (reply) return reply;
    }
    return handle(request);
  }

  const server = createServer(async (incoming, response) => {
    try {
      const url = new URL(incoming.url, "http://127.0.0.1");
      const path = decodeURIComponent(url.pathname.replace(prefix, "")).replace(/\/$/, "");
      const line = { method: incoming.method, path, query: Object.fromEntries(url.searchParams) };
      requests.push(line);
      const reply = await answer({ ...line, headers: incoming.headers, body: await text(incoming) });
      if (reply.hangUp) return response.destroy();
      const { status = 200, headers, body = "" } = reply;
      response.writeHead(status, { "content-type": "application/json", ...everyReply, ...headers });
      response.end(typeof body === "string" ? body : JSON.stringify(body));
    } catch (error) {
      response.writeHead(500, { "x-should-retry": "false" }).end(String(error));
    }
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve).unref());

  return {
    url: `http://127.0.0.1:${server.address().port}${prefix}`,
    /** Every request so far, intercepted or not, as `{ method, path, query }`. */
    requests,
    /** Headers to add to each reply. */
    everyReply,
    /**
     * Shows each request to `interceptor` first, until the returned function is called. It may give a reply,
     * `{ hangUp: true }`, or nothing to let the request through; it may be async, and so hold the request up.
     */
    intercept(interceptor) {
      interceptors.add(interceptor);
      return () => interceptors.delete(interceptor);
    },
    close: () => new Promise((resolve) => server.close(() => resolve()).closeAllConnections()),
  };
}
