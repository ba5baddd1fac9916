// Elasticities take about as long as the simulation of a reform, so a second thread computes them meanwhile.
import { Worker } from "node:worker_threads";
import type { FittedStudy } from "../../fits/reopen.js";
import { builtFile } from "../../input/built-file.js";
import { defaultThreads } from "../../parallel/threads.js";
import { analyzeElasticities, type Elasticities, type ElasticitiesOptions } from "../../study/elasticities.js";

export interface ElasticityJob {
  result(): Promise<Elasticities>;
  stop(): Promise<void>;
}

/** A survey of more households than this is not read a second time, which would double the memory. */
const MOST_HOUSEHOLDS = 50_000;

/** The result is the same on either thread. If the other fails, this one does the work, and so gives any message. */
export function startElasticities(
  fitted: FittedStudy,
  options: ElasticitiesOptions,
  meanwhile: boolean,
): ElasticityJob {
  const { onProgress, ...plain } = options;
  const canBeSent = typeof plain.data !== "object" && plain.taxFunction === undefined;
  const isWorthIt = meanwhile && defaultThreads() > 1 && fitted.study.counts.read <= MOST_HOUSEHOLDS;
  if (!canBeSent || !isWorthIt)
    return { result: async () => analyzeElasticities(fitted, options), stop: async () => {} };

  const workerData = { fit: fitted.fit, options: plain };
  const worker = new Worker(builtFile("report/page/elasticity-worker.js"), { workerData, execArgv: [] });
  const answer = new Promise<Elasticities | undefined>((resolve) => {
    worker.once("message", resolve);
    for (const event of ["error", "exit"]) worker.once(event, () => resolve(undefined));
  });
  return {
    async result(): Promise<Elasticities> {
      onProgress?.({ task: "Raising wages and incomes", done: 0, total: 1 });
      return (await answer) ?? analyzeElasticities(fitted, options);
    },
    async stop(): Promise<void> {
      await worker.terminate();
    },
  };
}
