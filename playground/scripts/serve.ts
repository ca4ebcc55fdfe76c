/** Serves the files at the top of one folder, to this machine alone. */

import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";

const TYPES: Readonly<Record<string, string>> = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

/** Port 0 takes any free one. */
export async function serve(folder: string, port: number): Promise<{ server: Server; url: string }> {
  const server = createServer(({ url = "/" }, response) => {
    const name = url.split("?")[0].slice(1) || "index.html";
    if (!readdirSync(folder).includes(name)) return response.writeHead(404).end("not found");
    const type = `${TYPES[extname(name)] ?? "text/plain"}; charset=utf-8`;
    return response
      .writeHead(200, { "content-type": type, "cache-control": "no-cache" })
      .end(readFileSync(join(folder, name)));
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  return { server, url: `http://localhost:${(server.address() as AddressInfo).port}/` };
}
