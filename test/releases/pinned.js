// The data that record.js has written, one folder a release.
import { readdirSync, readFileSync } from 'node:fs';

export const fixtures = new URL('../fixtures/', import.meta.url);

const inOrder = new Intl.Collator('en', { numeric: true }).compare;

export const RELEASES = readdirSync(fixtures)
  .filter((name) => name.startsWith('release-'))
  .sort(inOrder);

export const load = (release, name) => readFileSync(new URL(`${release}/${name}`, fixtures));

export const linesOf = (release, name) => load(release, name).toString().trim().split('\n').map(JSON.parse);

/** A release pins only what is new in it. */
export const stepsBefore = (release) =>
  RELEASES.filter((other) => inOrder(other, release) < 0).flatMap((other) =>
    linesOf(other, 'steps.jsonl').map(({ step }) => step),
  );
