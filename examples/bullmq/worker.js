// Takes reductions from a BullMQ queue. Start one on each machine: node examples/bullmq/worker.js
import { readFile } from 'node:fs/promises';
import { UnrecoverableError, Worker } from 'bullmq';
import { createPool, FantreeError } from 'fantree';
import { read, write } from 'fantree/io';
import { connection, QUEUE } from './queue.js';

// The pool computes off this thread, which stays free to renew the job's lock.
const pool = await createPool();
const lockDuration = Number(process.env.LOCK_MS ?? 30_000);

const TASKS = {
  async reduce({ scenarios, options }) {
    return write(await pool.reduce((await read(scenarios)).scenarios, options), 'json');
  },
  async summarize({ file, options }) {
    return pool.summarize((await read(await readFile(file))).scenarios, options);
  },
};

async function runJob(job) {
  console.log(`started ${job.id}`);
  try {
    return await TASKS[job.name](job.data);
  } catch (error) {
    // Bad input fails the same way on every attempt.
    throw error instanceof FantreeError && error.code !== 'worker-died' ? new UnrecoverableError(error.message) : error;
  }
}

// If this process dies, its lock runs out and another worker takes the job.
const worker = new Worker(QUEUE, runJob, {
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
