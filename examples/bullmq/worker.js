// Takes reductions from a BullMQ queue. Start one on each machine: node examples/bullmq/worker.js
import { UnrecoverableError, Worker } from 'bullmq';
import { createPool, FantreeError } from 'fantree';
import { read, write } from 'fantree/io';
import { connection, QUEUE } from './queue.js';

// The pool computes off this thread, which stays free to renew the job's lock.
const pool = await createPool();
const lockDuration = Number(process.env.LOCK_MS ?? 30_000);

async function reduceJob(job) {
  console.log(`started ${job.id}`);
  try {
    const { scenarios } = await read(job.data.scenarios);
    return write(await pool.reduce(scenarios, job.data.options), 'json');
  } catch (error) {
    // Bad input fails the same way on every attempt.
    throw error instanceof FantreeError && error.code !== 'worker-died' ? new UnrecoverableError(error.message) : error;
  }
}

// If this process dies, its lock runs out and another worker takes the job.
const worker = new Worker(QUEUE, reduceJob, {
  connection,
  lockDuration,
  stalledInterval: lockDuration,
  maxStalledCount: 3,
});
worker.on('completed', (job) => console.log(`finished ${job.id}`));
worker.on('error', (error) => console.error(error.message));
await worker.waitUntilReady();
console.log('ready');

for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => worker.close().then(() => pool.close()));
