// A plain static host for the tests and benchmarks, on this machine only.
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join, normalize } from "node:path";

const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".wasm": "application/wasm",
  ".json": "application/json",
  ".svg": "image/svg+xml",
  ".png": "image/png",
};

/** Serves `folder` under `base`, and `pages` (path to `{ body, headers }`) besides. Like GitHub Pages, it allows any origin. */
export async function serve(folder, { base = "/", pages = {} } = {}) {
  const server = createServer(async (request, response) => {
    const path = decodeURIComponent(new URL(request.url, "http://localhost").pathname).replace(
      /\/$/,
      "/index.html",
    );
    const file = path.startsWith(base) && join(folder, normalize(`/${path.slice(base.length)}`));
    const body = (await pages[path]?.body) ?? (file && (await readFile(file).catch(() => undefined)));
    const headers = {
      "content-type": TYPES[extname(path)] ?? "application/octet-stream",
      "access-control-allow-origin": "*",
      ...pages[path]?.headers,
    };
    response.writeHead(body ? 200 : 404, headers).end(body || "Not found");
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const origin = `http://127.0.0.1:${server.address().port}`;
  const close = () => {
    server.close();
    server.closeAllConnections();
  };
  return { origin, url: origin + base, pages, close };
}
