// Outside data lives beside the checkout.
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { describeIf } from './tools.js';

const folder = new URL('../../../shared/', import.meta.url);

export const sharedPath = (name) => fileURLToPath(new URL(name, folder));
export const readShared = (name) => readFileSync(sharedPath(name), 'utf8');
export const describeShared = (name, body) =>
  describeIf(existsSync(sharedPath('data')), name, 'the outside data in ../shared', body);
