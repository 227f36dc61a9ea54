// Programs outside npm. Without one its tests skip, except in CI.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { describe, it } from 'vitest';

export function describeIf(present, name, need, body) {
  if (present) return describe(name, body);
  const reason = `${name}: needs ${need}`;
  if (process.env.CI !== 'true') {
    console.warn(`Skipped ${reason}`);
    return it.skip(reason, () => {});
  }
  return it(name, () => {
    throw new Error(reason);
  });
}

export function findTool(tool) {
  return process.env.PATH.split(delimiter)
    .map((folder) => join(folder, tool))
    .find(existsSync);
}

export const describeWith = (tool, name, body) => describeIf(findTool(tool), name, `${tool} on the PATH`, body);

/** Debian's own, which sees Debian's packages. */
export const PYTHON = '/usr/bin/python3';
export const describeWithPython = (name, body) =>
  describeIf(
    spawnSync(PYTHON, ['-c', 'import pandas, scipy']).status === 0,
    name,
    'python3-pandas and python3-scipy',
    body,
  );
