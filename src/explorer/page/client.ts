// Requests to the server.
import type { Download, Endpoints } from "../protocol.js";
import { htmlElement } from "./dom.js";

/** Rejects with the server's words for what is wrong. */
export async function askServer<Path extends keyof Endpoints>(
  path: Path,
  request: Endpoints[Path]["request"],
  signal?: AbortSignal,
): Promise<Endpoints[Path]["answer"]> {
  const headers = { "Content-Type": "application/json" };
  const response = await fetch(`/${path}${location.search}`, {
    method: "POST",
    headers,
    body: JSON.stringify(request),
    signal,
  }).catch(() => {
    throw new Error(
      "The explorer does not answer. Start it again, and add this address's part from # on to the new one.",
    );
  });
  const answer = await response.json();
  signal?.throwIfAborted();
  if (!response.ok) throw new Error(answer.fault);
  return answer;
}

export interface LatestTask {
  /** Cancels the task that is under way, which also stops the server's work on it. */
  start(task: (signal: AbortSignal) => Promise<void>): void;
  cancel(): void;
}

export function latestTask(onFault: (message: string) => void): LatestTask {
  let running: AbortController | undefined;
  return {
    start(task): void {
      running?.abort();
      running = new AbortController();
      const { signal } = running;
      task(signal).catch((error: Error) => signal.aborted || onFault(error.message));
    },
    cancel: () => running?.abort(),
  };
}

export function saveDownload({ name, text }: Download): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  htmlElement("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
