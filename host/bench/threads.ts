// An emulated chip keeps its thread busy, so the benchmark's jobs each get one.
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { parentPort, Worker, workerData } from "node:worker_threads";
import pLimit from "p-limit";
import { ShelfinkError } from "../errors.js";

const limit = pLimit(availableParallelism());

/** Calls a function that `moduleUrl` exports, in a thread of its own. What it takes and gives must be plain data. */
export function inThread<Values extends unknown[], Result>(
  moduleUrl: string,
  job: (...values: Values) => Promise<Result>,
  ...values: Values
): Promise<Result> {
  return limit(async () => {
    const worker = new Worker(new URL(import.meta.url), { workerData: { moduleUrl, name: job.name, values } });
    const [{ result, failure }] = await once(worker, "message");
    if (failure) throw new ShelfinkError(failure);
    return result;
  });
}

async function work(): Promise<void> {
  const { moduleUrl, name, values } = workerData;
  try {
    parentPort!.postMessage({ result: await (await import(moduleUrl))[name](...values) });
  } catch (error) {
    if (!(error instanceof ShelfinkError)) throw error;
    parentPort!.postMessage({ failure: error.message });
  }
}

// Not awaited, since the job's module imports this one.
if (workerData?.moduleUrl) void work();
