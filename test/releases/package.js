// Drives a built checkout through its public surface. The recorder and the test share it.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import ts from 'typescript';
import { workbook } from '../support/workbook.js';

/** What JSON cannot hold. A call names it as { use: name }. */
const NAMED = {
  listener: () => {},
  signal: new AbortController().signal,
  infinity: Infinity,
  workbook: workbook({
    Notes: [['Read me']],
    Fan: [
      [1.5, 2],
      [3, 4],
    ],
  }),
  latin1: Buffer.from('name;Süd;Nord\na;1;2\nb;3;4\n', 'latin1'),
  storage: ({ period, values: [level] }) => ({
    variables: { buy: { cost: 10 + level }, lots: { integer: true, cost: 23 }, stock: { min: 0.5, max: 4, cost: 0.1 } },
    constraints: [
      { terms: { buy: 1, lots: 2.5, stock: -1 }, previous: period > 0 ? { stock: 1 } : {}, equals: 3 },
      { terms: { buy: 1 }, min: 0.1, max: 5 },
    ],
  }),
  sales: ({ values: [level] }) => ({ variables: { sell: { cost: 10 + level, max: 2 } } }),
  largest: ({ values }) => [Math.max(...values)],
  sixCosts: ([size]) => ({ costs: [1, 2, 3, 4, 5, 6].map((need) => size + 3 * Math.max(need - size, 0)) }),
};

/** JSON's view of a result, with typed arrays as arrays. */
function plain(value) {
  return JSON.parse(JSON.stringify(value, (_, item) => (ArrayBuffer.isView(item) ? Array.from(item) : item)));
}

/** What `read` found in a file. A lattice has no scenarios. */
export function contentOf(result) {
  return plain(result.lattice ? { lattice: result.lattice } : { scenarios: result.scenarios, tree: result.tree });
}

export async function openPackage(root) {
  const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const entries = Object.entries(manifest.exports).filter(([, target]) => target.types);
  const modules = await Promise.all(entries.map(([, target]) => import(pathToFileURL(join(root, target.default)))));
  const functions = Object.assign({}, ...modules);

  /** In an argument, { call, args, pick } stands for that call's result, or for one field of it. */
  async function evaluate(value) {
    if (Array.isArray(value)) return Promise.all(value.map(evaluate));
    if (typeof value !== 'object' || value === null) return value;
    if (value.use) return NAMED[value.use];
    if (value.call) {
      const args = await evaluate(value.args);
      const pool = value.pool && (await functions.createPool(value.pool));
      try {
        await pool?.ready();
        const result = await (pool ?? functions)[value.call](...args);
        return value.pick ? result[value.pick] : result;
      } finally {
        await pool?.close();
      }
    }
    return Object.fromEntries(await evaluate(Object.entries(value)));
  }

  /** Runs the command in a folder with the given files. */
  async function command(args, files = {}) {
    const cwd = mkdtempSync(join(tmpdir(), 'fantree-'));
    try {
      for (const [name, content] of Object.entries(await evaluate(files))) writeFileSync(join(cwd, name), content);
      const { status, stdout } = spawnSync(process.execPath, [join(root, manifest.bin.fantree), ...args], {
        cwd,
        encoding: 'utf8',
      });
      const written = (flag) =>
        args.includes(flag) ? readFileSync(join(cwd, args[args.indexOf(flag) + 1]), 'utf8') : '';
      return { status, text: stdout + written('--output') + written('-o'), picture: written('--plot').slice(0, 4) };
    } finally {
      rmSync(cwd, { recursive: true });
    }
  }

  /** A step's outcome as plain data. A fault counts by its code, and a picture by its kind. */
  async function outcome(step) {
    if (step.command) {
      const { text, ...rest } = await command(step.command, step.files);
      return { ...rest, printed: text.startsWith('{') ? JSON.parse(text) : text };
    }
    try {
      const result = await evaluate(step);
      return step.call.startsWith('plot') ? result.slice(0, 4) : plain(result);
    } catch (error) {
      if (error instanceof functions.FantreeError) return { fault: error.code };
      throw error;
    }
  }

  /** The exported values and types of each entry point. */
  function exportedNames() {
    const files = entries.map(([, target]) => join(root, target.types));
    const program = ts.createProgram(files, { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
    const checker = program.getTypeChecker();
    const declared = (file) => checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
    return Object.fromEntries(
      entries.map(([entry], index) => [
        entry,
        { values: Object.keys(modules[index]), types: declared(files[index]).map(({ name }) => name) },
      ]),
    );
  }

  /** The options of a function, which it lists when it meets an unknown one. */
  async function optionsOf({ call, args }) {
    const fault = await evaluate({ call, args: [...args.slice(0, -1), { unheardOf: 1 }] }).catch((error) => error);
    return [...(/It takes (.*)/.exec(fault.message ?? '')?.[1] ?? '').matchAll(/`(\w+)`/g)].map(([, name]) => name);
  }

  async function flags() {
    const listed = async (args, pattern) => [...(await command(args)).text.matchAll(pattern)].map(([, name]) => name);
    const commands = (await listed(['--help'], /^ {2}([a-z]+) \[options\]/gm)).map(async (name) => [
      name,
      await listed([name, '--help'], /^ {2}(?:-\w, )?(--[\w-]+)/gm),
    ]);
    return Object.fromEntries(await Promise.all(commands));
  }

  return { version: manifest.version, evaluate, outcome, exportedNames, optionsOf, flags };
}
