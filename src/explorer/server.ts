// A server for one user's browser on the same machine. No request can name a file: it serves three, and posts of JSON.
import { randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { builtFile } from "../input/built-file.js";
import { InputError } from "../input/errors.js";
import { withoutFolders } from "../report/page/provenance.js";
import { REQUEST_LIMIT } from "./protocol.js";

/** The signal fires when the browser no longer waits for the answer. */
export type RequestHandler = (body: unknown, signal: AbortSignal) => Promise<unknown>;

export interface ServerSettings {
  /** The default is any free port. */
  readonly port?: number;
  /** Told of an error that is a bug. The request gets the status 500. */
  onError?(error: unknown): void;
}

export interface LocalServer {
  /** With the token. */
  readonly url: string;
  close(): Promise<void>;
}

const LOOPBACK = "127.0.0.1";

const ASSETS = [
  ["/", "index.html", "text/html"],
  ["/main.js", "main.browser.js", "text/javascript"],
  ["/style.css", "style.css", "text/css"],
] as const;

const HEADERS = {
  "Content-Security-Policy":
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  "Cache-Control": "no-store",
  "Cross-Origin-Resource-Policy": "same-origin",
  "Referrer-Policy": "same-origin",
  "X-Content-Type-Options": "nosniff",
} as const;

interface Reply {
  readonly status: number;
  readonly type: string;
  readonly text: string;
}

const jsonReply = (status: number, document: unknown): Reply => ({
  status,
  type: "application/json",
  text: JSON.stringify(document),
});
const refusal = (status: number, fault: string): Reply => jsonReply(status, { fault });

function isSameToken(given: string | null, token: string): boolean {
  const [a, b] = [given ?? "", token].map((text) => Buffer.from(text));
  return a.length === b.length && timingSafeEqual(a, b);
}

/** Undefined once it passes the limit. The rest is then thrown away as it comes. */
function bodyOf(request: IncomingMessage): Promise<string | undefined> {
  return new Promise((resolve, reject) => {
    const pieces: Buffer[] = [];
    let length = 0;
    request.on("data", (piece: Buffer) => {
      length += piece.length;
      if (length > REQUEST_LIMIT) resolve(undefined);
      else pieces.push(piece);
    });
    request.on("end", () => resolve(Buffer.concat(pieces).toString("utf8"))).on("error", reject);
  });
}

async function answerPost(request: IncomingMessage, handle: RequestHandler, signal: AbortSignal): Promise<Reply> {
  const text = await bodyOf(request);
  if (text === undefined) return refusal(413, `A request may have at most ${REQUEST_LIMIT / 1024} KB.`);
  let body: unknown;
  try {
    body = JSON.parse(text);
  } catch {
    return refusal(400, "The request is not JSON.");
  }
  try {
    return jsonReply(200, await handle(body, signal));
  } catch (error) {
    if (error instanceof InputError) return refusal(422, withoutFolders(error.message));
    throw error;
  }
}

export async function startServer(
  handlers: ReadonlyMap<string, RequestHandler>,
  { port = 0, onError }: ServerSettings,
): Promise<LocalServer> {
  const token = randomBytes(24).toString("hex");
  const assets = new Map<string, Reply>(
    ASSETS.map(([path, file, type]) => {
      const text = readFileSync(builtFile(`explorer/page/${file}`), "utf8");
      return [path, { status: 200, type, text: path === "/" ? text.replaceAll("TOKEN", token) : text }];
    }),
  );

  async function replyTo(request: IncomingMessage, signal: AbortSignal): Promise<Reply> {
    const { host = "", origin } = request.headers;
    // Another site can point its own name at this machine, and its pages can post here.
    const own = [LOOPBACK, "localhost"].map((name) => new URL(`http://${name}:${request.socket.localPort}`).host);
    if (!own.includes(host.toLowerCase())) return refusal(403, `The explorer answers only at ${own[0]}.`);
    if (origin !== undefined && origin !== `http://${host}`)
      return refusal(403, "The explorer answers only its own page.");
    const [path, query] = (request.url ?? "").split("?");
    if (!isSameToken(new URLSearchParams(query).get("token"), token))
      return refusal(403, "The token is missing or from another run. Open the whole address that laborlab printed.");
    const [asset, handle] = [assets.get(path), handlers.get(path)];
    if (asset && request.method === "GET") return asset;
    if (handle && request.method === "POST") return answerPost(request, handle, signal);
    return asset || handle ? refusal(405, `Use ${asset ? "GET" : "POST"}.`) : refusal(404, "There is no such page.");
  }

  async function serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const abandoned = new AbortController();
    response.on("close", () => response.writableEnded || abandoned.abort());
    const { status, type, text } = await replyTo(request, abandoned.signal).catch((error: unknown) => {
      if (!abandoned.signal.aborted && !request.errored) onError?.(error);
      return refusal(500, "This is a bug in laborlab. The terminal that runs the explorer has the details.");
    });
    response.writeHead(status, { ...HEADERS, "Content-Type": `${type}; charset=utf-8` }).end(text);
  }

  const server = createServer(serve).listen(port, LOOPBACK);
  try {
    await once(server, "listening");
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    const cause = code === "EADDRINUSE" ? "another program uses it" : code;
    throw new InputError(`Cannot listen on port ${port} (${cause}). Choose another with --port, or leave that out.`);
  }
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/?token=${token}`,
    close: () =>
      new Promise((resolve) => {
        server.close(() => resolve());
        server.closeAllConnections();
      }),
  };
}
