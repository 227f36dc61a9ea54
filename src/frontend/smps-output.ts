import type { SmpsProblem } from '../smps/types.js';
import { smpsPieces } from '../smps/write.js';
import { fileNameOf, ROLES, smpsTargets } from './smps-names.js';

/** The files of a problem by their paths: the list first, which names the three others. */
export function smpsFiles(problem: SmpsProblem, list: string): [path: string, pieces: Iterable<string>][] {
  const [, ...paths] = smpsTargets(list);
  const pieces = smpsPieces(problem);
  return [
    [list, paths.map((path) => `${fileNameOf(path)}\n`)],
    ...ROLES.map((role, at): [string, Iterable<string>] => [paths[at], pieces[role]]),
  ];
}
