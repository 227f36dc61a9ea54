// The program of a pool's thread. It runs its own jobs, and in between helps with the large jobs of others.
import { FantreeError } from '../core/errors.js';
import type { Progress } from '../core/types.js';
import { promptCollection } from '../kernels/wasm/collection.js';
import { assist, type Invitation } from '../kernels/wasm/team.js';
import { setHelpers } from '../kernels/wasm/workspace.js';
import { OPERATIONS, type Operation } from './operations.js';
import {
  ENDING,
  HELPING,
  largeBuffers,
  UNREAD,
  type Outcome,
  type Reply,
  type Request,
  type Task,
} from './protocol.js';

/** The way to the pool. `spawn` defines it. */
declare const port: MessagePort;

const PROGRESS_INTERVAL_MS = 15;
const WITHOUT_PROGRESS: Operation[] = ['resample', 'expand'];

let flags: Int32Array | null = null;
const assignments = new Map<number, { port: MessagePort; invitation?: Invitation }>();

function reply(message: Reply, transfer: Iterable<ArrayBuffer> = []): void {
  port.postMessage(message, [...transfer]);
}

function reporter(id: number): (progress: Progress) => void {
  let last = -Infinity;
  return (progress) => {
    if (flags && Atomics.load(flags, ENDING)) throw new Error('The thread is ending.');
    if (progress.fraction < 1 && performance.now() - last < PROGRESS_INTERVAL_MS) return;
    last = performance.now();
    reply({ kind: 'progress', id, progress });
  };
}

function perform({ id, operation, args, reports }: Task): Outcome {
  try {
    if (reports && !WITHOUT_PROGRESS.includes(operation)) {
      Object.assign(args.at(-1) as object, { onProgress: reporter(id) });
    }
    return { result: (OPERATIONS[operation] as (...inputs: unknown[]) => unknown)(...args) };
  } catch (error) {
    return { code: error instanceof FantreeError ? error.code : null, message: (error as Error).message };
  }
}

function run(tasks: Task[], helpers: MessagePort[]): void {
  setHelpers(helpers.map((helper) => (invitation) => helper.postMessage(invitation)));
  const outcomes = tasks.map(perform);
  setHelpers([]);
  for (const helper of helpers) helper.close();
  reply({ kind: 'done', outcomes }, tasks.length === 1 ? largeBuffers(outcomes) : []);
}

function help(): void {
  for (const [id, assignment] of assignments) {
    if (!assignment.invitation) continue;
    const shared = flags!;
    Atomics.store(shared, HELPING, id);
    const dismissed = assist(assignment.invitation, () => Atomics.load(shared, UNREAD) > 0);
    Atomics.store(shared, HELPING, 0);
    if (!dismissed) return;
    assignment.invitation = undefined;
  }
}

function enlist(id: number, leader: MessagePort): void {
  const assignment: { port: MessagePort; invitation?: Invitation } = { port: leader };
  assignments.set(id, assignment);
  leader.onmessage = ({ data }: MessageEvent<Invitation>): void => {
    assignment.invitation = data;
    help();
  };
}

function handle(request: Request): void {
  switch (request.kind) {
    case 'start':
      flags = request.flags;
      return reply({ kind: 'ready' });
    case 'run':
      return run(request.tasks, request.helpers);
    case 'assist':
      return enlist(request.id, request.port);
    case 'release':
      assignments.get(request.id)?.port.close();
      assignments.delete(request.id);
      return promptCollection();
  }
}

port.onmessage = ({ data }: MessageEvent<Request>): void => {
  if (flags) Atomics.sub(flags, UNREAD, 1);
  handle(data);
  help();
};
