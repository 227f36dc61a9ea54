// Queues reductions of synthetic fans, and prints a line of JSON for each result.
// Run: node examples/bullmq/producer.js [jobs] [scenarios a job]
import { Queue, QueueEvents } from 'bullmq';
import { write } from 'fantree/io';
import { randomWalk } from 'fantree/samplers';
import { connection, QUEUE } from './queue.js';

const [jobCount = 8, count = 5000] = process.argv.slice(2).map(Number);
const queue = new Queue(QUEUE, { connection });
const events = new QueueEvents(QUEUE, { connection });
await events.waitUntilReady();

async function submit(seed) {
  // A job's data is JSON, which has no typed arrays, so the set travels as fantree's own JSON.
  const data = { scenarios: write(randomWalk({ count, seed }), 'json'), options: { count: 20 } };
  const job = await queue.add('reduce', data, { attempts: 3, removeOnComplete: { age: 3600 } });
  const { indices, distance } = JSON.parse(await job.waitUntilFinished(events));
  console.log(JSON.stringify({ seed, indices, distance }));
}

try {
  await Promise.all(Array.from({ length: jobCount }, (_, seed) => submit(seed)));
} finally {
  await Promise.all([queue.close(), events.close()]);
}
