import { once } from 'node:events';
import { availableParallelism } from 'node:os';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';

/** Maps `work` over the items on every core. Each thread runs the calling script, and stops here. */
export async function mapOnAllCores(script, items, work) {
  const threads = availableParallelism();
  if (!isMainThread) {
    const results = [];
    for (let i = workerData; i < items.length; i += threads) results.push(await work(items[i]));
    parentPort.postMessage(results);
    process.exit();
  }
  const start = (_, thread) =>
    once(new Worker(new URL(script), { workerData: thread, argv: process.argv.slice(2) }), 'message');
  const shares = await Promise.all(Array.from({ length: threads }, start));
  return items.map((_, i) => shares[i % threads][0][Math.floor(i / threads)]);
}
