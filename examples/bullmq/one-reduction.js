// Spreads one reduction over the workers: each summarises some of the files, and the summaries are merged here.
// Run: node examples/bullmq/one-reduction.js COUNT FILE...    The workers must be able to read those files.
import { resolve } from 'node:path';
import { Queue, QueueEvents } from 'bullmq';
import { createReducer } from 'fantree';
import { connection, QUEUE } from './queue.js';

const [count, ...files] = process.argv.slice(2);
const queue = new Queue(QUEUE, { connection });
const events = new QueueEvents(QUEUE, { connection });
await events.waitUntilReady();

try {
  // A worker's budget sets the size of the summary that travels through Redis.
  const options = { count: Number(count), memoryBudget: 10e6 };
  const jobs = await queue.addBulk(
    files.map((file) => ({ name: 'summarize', data: { file: resolve(file), options }, opts: { attempts: 3 } })),
  );

  // A job may run twice if its worker is lost, but it has one return value. Merging that, here and once for each file,
  // is what counts no batch twice. The files' order makes the result the same on any number of workers.
  const reducer = createReducer({ count: options.count });
  for (const job of jobs) {
    reducer.merge(await job.waitUntilFinished(events));
    await job.remove();
  }
  const { seen, indices, probabilities, distance } = reducer.result();
  console.log(JSON.stringify({ seen, indices: [...indices], probabilities: [...probabilities], distance }));
} finally {
  await Promise.all([queue.close(), events.close()]);
}
