/**
 * Reading and writing files.
 *
 * @module fantree/io
 */
export { inspect, type Inspection } from './inspect.js';
export type { Detected, ReadOptions } from './options.js';
export { read, type ReadResult } from './read.js';
export { write, type Format, type Writable, type WriteOptions } from './write.js';
