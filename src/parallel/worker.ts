// The program of every worker thread: it opens tasks, and computes chunks of their passes.
import { setImmediate } from "node:timers/promises";
import { debuglog } from "node:util";
import { type MessagePort, parentPort, receiveMessageOnPort } from "node:worker_threads";
import { importTask } from "../input/built-file.js";
import { yieldIfDue } from "./event-loop.js";
import { collectGarbage } from "./garbage.js";
import { claimChunk, finishChunk, limitRaised, type Pass, type Reply, unclaimedChunks } from "./pass.js";
import type { OpenMessage, PrefaultMessage } from "./pool.js";
import type { ChunkRunner, ChunkTask } from "./session.js";

/** Failures here only cost speed, since the calling thread does the work instead. NODE_DEBUG=laborlab shows them. */
const debug = debuglog("laborlab");

const PAGE_WORDS = 1024;

/** Goes down from the end, towards the thread that fills the memory upwards. An atomic `or` of 0 changes no value. */
async function touchPages({ words, module }: PrefaultMessage): Promise<void> {
  for (let i = words.length - 1; i >= 0; i -= PAGE_WORDS) Atomics.or(words, i, 0);
  await importTask(module);
}

async function joinPass(pass: Pass<unknown>, runner: ChunkRunner<unknown, unknown>, port: MessagePort): Promise<void> {
  while (unclaimedChunks(pass) > 0) {
    const chunk = claimChunk(pass);
    if (chunk === undefined) {
      await limitRaised(pass);
      continue;
    }
    try {
      const result = runner(chunk, pass.request);
      if (pass.sendsResults) port.postMessage({ pass: pass.id, chunk, result } satisfies Reply<unknown>);
    } catch (error) {
      debug("Chunk %d failed on a worker: %O", chunk, error);
      port.postMessage({ pass: pass.id, chunk, failed: true } satisfies Reply<unknown>);
    }
    finishChunk(pass);
    await yieldIfDue();
  }
}

/** Returns when the port is closed. Passes that arrive while the task opens wait in the port's queue. */
async function serveTask({ module, port, thread }: OpenMessage): Promise<void> {
  const closed = new Promise((resolve) => port.once("close", resolve));
  const input = receiveMessageOnPort(port)?.message;
  let runner: ChunkRunner<unknown, unknown> | undefined;
  try {
    const task = await importTask<ChunkTask<unknown, unknown, unknown>>(module);
    runner = await task.open(input, thread);
  } catch (error) {
    debug("A worker could not open %s: %O", module, error);
  }
  port.on("message", (pass: Pass<unknown>) => runner && joinPass(pass, runner, port));
  await closed;
  port.removeAllListeners("message");
  runner?.close?.();
}

async function collectAfter(work: Promise<void>): Promise<void> {
  await work;
  await setImmediate();
  collectGarbage();
}

parentPort?.on("message", (message: OpenMessage | PrefaultMessage): void => {
  void ("words" in message ? touchPages(message) : collectAfter(serveTask(message)));
});
