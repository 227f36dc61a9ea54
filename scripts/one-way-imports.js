// A rule for ESLint: among the files and folders of any one folder, imports go in one direction. Imports of types count.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import ts from 'typescript';

/** The two siblings between which an import runs: each is a file, or the folder that holds it. */
function siblingsOf(file, specifier) {
  const ends = [file, join(dirname(file), specifier.replace(/(\.js)?$/, '.ts'))].map((path) => path.split(sep));
  const depth = ends[0].findIndex((name, at) => name !== ends[1][at]);
  return ends.map((names) => names.slice(0, depth + 1).join(sep));
}

function importsAmongSiblings(root) {
  const targets = new Map();
  for (const name of readdirSync(root, { recursive: true }).filter((path) => path.endsWith('.ts'))) {
    const file = join(root, name);
    for (const { fileName } of ts.preProcessFile(readFileSync(file, 'utf8')).importedFiles) {
      if (!fileName.startsWith('.')) continue;
      const [from, to] = siblingsOf(file, fileName);
      targets.set(from, (targets.get(from) ?? new Set()).add(to));
    }
  }
  return targets;
}

/** A chain of imports from `start` to `end`, if there is one. */
function chain(targets, start, end, seen = new Set()) {
  if (start === end) return [end];
  if (seen.has(start)) return undefined;
  seen.add(start);
  for (const next of targets.get(start) ?? []) {
    const rest = chain(targets, next, end, seen);
    if (rest) return [start, ...rest];
  }
  return undefined;
}

/** The rule for the sources below these folders, which are read once. */
export function oneWayImports(...roots) {
  const targets = new Map(roots.flatMap((root) => [...importsAmongSiblings(root)]));
  return {
    create(context) {
      const check = ({ source }) => {
        if (!source?.value?.startsWith('.')) return;
        const [from, to] = siblingsOf(context.physicalFilename, source.value);
        const circle = chain(targets, to, from);
        if (!circle) return;
        const names = [from, ...circle].map((path) => relative(dirname(from), path)).join(' → ');
        context.report({ node: source, message: `This import closes a circle: ${names}. Move what both need down.` });
      };
      return { 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration': check };
    },
  };
}
