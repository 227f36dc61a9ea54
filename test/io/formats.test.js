import { readFileSync } from 'node:fs';
import { buildTree, reduce, reduceTree, scenarios, treeScenarios } from 'fantree';
import { read, write } from 'fantree/io';
import { normal, randomWalk } from 'fantree/samplers';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { check, fans } from '../support/arbitraries.js';
import { expectFault, expectClose, expectRejection, HOSTILE_LABELS, range } from '../support/helpers.js';
import { run } from '../support/processes.js';
import { describeShared, readShared } from '../support/shared.js';
import { describeWith } from '../support/tools.js';
import { workbook } from '../support/workbook.js';

const size = HOSTILE_LABELS.length;
const hostile = scenarios(randomWalk({ count: size, periods: size, dimension: size }), {
  labels: HOSTILE_LABELS,
  periodLabels: HOSTILE_LABELS,
  componentLabels: HOSTILE_LABELS,
});
const { tree: hostileTree } = buildTree(hostile, { maxScenarios: 3 });
const fork = buildTree(
  scenarios(
    [
      [1, 2, 4],
      [1, 2, 5],
      [1, 3, 6],
    ],
    { probabilities: [1, 3, 4] },
  ),
  { tolerance: 0 },
).tree;

describe('what is written reads back exactly', () => {
  it('for any set and tree', () =>
    check(
      fc.asyncProperty(fans(), fc.constantFrom(1, 1 / 3, 1e-7, -1e22), async ({ paths, p }, factor) => {
        const set = scenarios(
          paths.map((path) => path.map((state) => state.map((value) => value * factor))),
          { probabilities: p },
        );
        const { tree } = buildTree(set, { relativeTolerance: 0.4 });
        for (const format of ['csv', 'tsv', 'json', 'scenred2']) {
          expect((await read(write(set, format))).scenarios, format).toEqual(set);
          expect((await read(write(tree, format))).tree, format).toEqual(tree);
        }
        expect((await read(write(tree, 'paths'))).scenarios).toEqual(treeScenarios(tree));
        expect((await read(write(set, 'npy'))).scenarios.values).toEqual(set.values);
      }),
    ));

  it('with any labels', async () => {
    const flat = scenarios(randomWalk({ count: size, periods: size }), {
      labels: HOSTILE_LABELS,
      periodLabels: HOSTILE_LABELS,
    });
    const twins = scenarios(normal({ count: 2, periods: 2 }), { labels: ['same', 'same'] });
    for (const format of ['csv', 'tsv', 'json']) {
      for (const set of [flat, hostile, twins]) expect((await read(write(set, format))).scenarios).toEqual(set);
      expect((await read(write(hostileTree, format))).tree).toEqual(hostileTree);
    }
  });

  it('and so do the files of format version 1', async () => {
    const stored = (name) => read(readFileSync(new URL(`../fixtures/version-1/${name}`, import.meta.url)));
    const set = scenarios(
      [
        [
          [1, 0.1],
          [2, -3],
        ],
        [
          [1, 0.1],
          [1e-9, 4],
        ],
      ],
      { probabilities: [1, 3], labels: ['=a', 'b'], periodLabels: ['now', 'then'], componentLabels: ['x', 'y'] },
    );
    const { tree } = buildTree(set, { tolerance: 0 });
    for (const ending of ['json', 'csv']) {
      expect((await stored(`set.${ending}`)).scenarios).toEqual(set);
      expect((await stored(`tree.${ending}`)).tree).toEqual(tree);
    }
  });
});

describe('JSON', () => {
  it('keeps a result, and refuses a later version', async () => {
    const result = reduce(hostile, { count: 3 });
    const text = write(result, 'json');
    expect(JSON.parse(text)).toMatchObject({
      format: 'fantree',
      version: 1,
      indices: [...result.indices],
      distance: result.distance,
    });
    await expectRejection(read(text.replace('"version":1', '"version":2')), 'invalid-file', /version 2/);
  });

  it('reads nested arrays, with probabilities and gaps', async () => {
    expect((await read('{"scenarios": [[1, 2], [3, 4]], "probabilities": [1, 3]}')).scenarios).toEqual(
      scenarios(
        [
          [1, 2],
          [3, 4],
        ],
        { probabilities: [1, 3] },
      ),
    );
    expect([...(await read('[[1, null, 3], [4, NaN, 8]]', { missing: 'interpolate' })).scenarios.values]).toEqual([
      1, 2, 3, 4, 6, 8,
    ]);
    await expectRejection(read('[[1, 2], [3, null]]'), 'missing-value', /scenario 1, period 1/);
    await expectRejection(read('[[1, 2]'), 'invalid-file', /JSON/);
    await expectRejection(read('[[1, 2]]', { period: 1 }), 'conflicting-options', /period/);
  });
});

describe('NumPy', () => {
  const npy = (fields, body) => {
    const header = `{${fields}, }\n`;
    return Buffer.concat([
      Buffer.from('\x93NUMPY\x01\x00', 'latin1'),
      Buffer.of(header.length, 0),
      Buffer.from(header),
      body,
    ]);
  };
  const bytesOf = (array) => Buffer.from(array.buffer);

  it('reads either memory order and either byte order', async () => {
    const fortran = npy(
      "'descr': '<f4', 'fortran_order': True, 'shape': (2, 3, 2)",
      bytesOf(Float32Array.of(0, 6, 2, 8, 4, 10, 1, 7, 3, 9, 5, 11)),
    );
    const bigEndian = npy(
      "'shape': (2, 6), 'fortran_order': False, 'descr': '>i2'",
      bytesOf(Int16Array.from(range(12))).swap16(),
    );
    for (const input of [fortran, bigEndian]) expect([...(await read(input)).scenarios.values]).toEqual(range(12));
  });

  it('refuses other contents, and sizes that the file does not have', async () => {
    await expectRejection(
      read(npy("'descr': '|O', 'fortran_order': False, 'shape': (1, 1)", Buffer.alloc(8))),
      'invalid-file',
      /\|O/,
    );
    await expectRejection(
      read(npy("'descr': '<f8', 'fortran_order': False, 'shape': (9, 9)", Buffer.alloc(8))),
      'invalid-file',
      /cut short/,
    );
    await expectRejection(
      read(npy("'descr': '<f8', 'fortran_order': False, 'shape': (99999, 99999)", Buffer.alloc(8))),
      'too-large',
    );
  });

  it('writes the data at a multiple of 64 bytes', () => {
    const bytes = Buffer.from(
      write(
        [
          [1, 2, 3],
          [4, 5, 6],
        ],
        'npy',
      ),
    );
    expect(bytes.toString('latin1', 10, 128)).toMatch(
      /^\{'descr': '<f8', 'fortran_order': False, 'shape': \(2, 3\), \} +\n$/,
    );
    expect([bytes.readUInt16LE(8), bytes.readDoubleLE(128 + 8)]).toEqual([118, 2]);
  });
});

describe('xlsx', () => {
  const hours = range(48).map((hour) => [new Date(Date.UTC(2024, 0, 1, hour)), 1.234 + hour]);
  const book = workbook({
    Notes: [['Read me']],
    Prices: [['Export'], [], ['time', 'price'], ...hours],
    Fan: [
      [1.5, null],
      [3, '4,5'],
    ],
  });

  it('reads the first sheet with numbers, or the one asked for', async () => {
    const { scenarios: set, notes } = await read(book, { period: 'day' });
    expect([[...set.values], set.labels]).toEqual([hours.map(([, price]) => price), ['2024-01-01', '2024-01-02']]);
    expect(notes[0]).toMatch(/sheet "Prices"/);
    for (const sheet of ['fan', 3]) {
      expect([...(await read(book, { sheet, missing: 'drop' })).scenarios.values]).toEqual([3, 4.5]);
    }
    await expectRejection(read(book, { sheet: 'Fan' }), 'missing-value', /row 1, column 2/);
    await expectRejection(read(book, { sheet: 'Load' }), 'invalid-option', /"Notes", "Prices", "Fan"/);
  });

  it('refuses what is too large, unpacked or as a rectangle, or lies about its size', async () => {
    const declaring = (bytes) => {
      const copy = Buffer.from(book);
      copy.writeUInt32LE(bytes, copy.lastIndexOf('PK\x01\x02') + 24);
      return copy;
    };
    await expectRejection(read(workbook({ Bomb: ' '.repeat(200e6) })), 'too-large', /200 MB/);
    await expectRejection(read(declaring(100)), 'invalid-file', /cut short/);
    await expectRejection(
      read(workbook({ Far: '<row r="1000000"><c r="XFD1000000"><v>1</v></c></row>' })),
      'too-large',
      /million cells/,
    );
    await expectRejection(read(book.subarray(0, 300)), 'invalid-file', /xlsx/);
    await expectRejection(read(new Uint8Array(500e6 + 1)), 'too-large', /500 MB/);
  });
});

describe('SCENRED2 text', () => {
  it('is read with its sections in any order', async () => {
    const { scenarios: set } = await read(
      'END\t\nDATA\t\n0.25\n1 2\n3 4\n* a remark\n0.75\n5 6\n7 8\n\nTYPE FAN\t\nTIME 2\nSCEN 2\nRANDOM 2\n',
    );
    expect(set).toEqual(
      scenarios(
        [
          [
            [1, 2],
            [3, 4],
          ],
          [
            [5, 6],
            [7, 8],
          ],
        ],
        { probabilities: [1, 3] },
      ),
    );
    await expectRejection(
      read(write(set, 'scenred2').replace('SCEN 2', 'SCEN 3')),
      'invalid-file',
      /15 in all, but DATA has 10/,
    );
  });

  it('numbers nodes from 1, and the root names itself', () => {
    expect(write(fork, 'scenred2')).toBe(
      'TYPE TREE\nNODES 6\nRANDOM 1\nDATA\n* PRED PROB RAND-1\n1 1 1\n1 0.5 2\n1 0.5 3\n2 0.125 4\n2 0.375 5\n3 0.5 6\nEND\n',
    );
  });
});

describeShared("SCENRED2's own result", () => {
  it('comes out of reduceTree', async () => {
    const { tree } = await read(readShared('data/scenred2-tree.dat'));
    for (const backend of ['wasm', 'js']) {
      const result = reduceTree(tree, { method: 'forward', relativeTolerance: 0.8, norm: 'l1', scale: 'max', backend });
      expect([[...result.indices], result.tree.parent.length]).toEqual([[0, 6], 8]);
      expectClose(
        [...result.probabilities, result.distance, result.relativeDistance],
        [0.7133, 0.2867, 0.6111, 0.5153],
        5e-5,
      );
    }
  });
});

describe('solver files', () => {
  it('PySP gets conditional probabilities, and two stages for a set', () => {
    const words = (data) => write(data, 'pysp').replace(/#.*/g, '').replace(/\s+/g, ' ');
    expect(words(fork)).toContain(
      'set Children[Node0] := Node1 Node2 ; set Children[Node1] := Node3 Node4 ; set Children[Node2] := Node5 ;',
    );
    expect(words(fork)).toContain(
      'param ConditionalProbability := Node0 1 Node1 0.5 Node2 0.5 Node3 0.25 Node4 0.75 Node5 1 ;',
    );
    expect(words(fork)).toContain('param ScenarioLeafNode := Scenario0 Node3 Scenario1 Node4 Scenario2 Node5 ;');
    expect(words(treeScenarios(fork))).toContain(
      'param NodeStage := Node0 Stage1 Node1 Stage2 Node2 Stage2 Node3 Stage2 ;',
    );
  });

  it('GAMS gets nodes, ancestors, probabilities and values', () => {
    const data = (name) => new RegExp(`${name}\\(.*?/ (.*?) /;`).exec(write(fork, 'gams').replace(/\s+/g, ' '))[1];
    expect(['ancestor', 'prob', 'nodevalue', 'leaf'].map(data)).toEqual([
      'n1.n0 n2.n0 n3.n1 n4.n1 n5.n2',
      'n0 1 n1 0.5 n2 0.5 n3 0.125 n4 0.375 n5 0.5',
      'n0.c0 1 n1.c0 2 n2.c0 3 n3.c0 4 n4.c0 5 n5.c0 6',
      'n3 n4 n5',
    ]);
  });
});

describe('labels stay text', () => {
  it('in a spreadsheet', () => {
    const set = scenarios([1, 2, 3, 4], { labels: ['=A1', '+1', '-1+A1', '@x'] });
    expect(
      write(set)
        .split('\n')
        .slice(1, 5)
        .map((line) => line.split(',')[0]),
    ).toEqual(["'=A1", "'+1", "'-1+A1", "'@x"]);
  });

  it('in GAMS', () => {
    const lines = write(hostile, 'gams').trim().split('\n');
    const wellFormed =
      /^(\* .*|\$o(n|ff)(Digit|Empty)|(Set|Parameter) \S+ "[^"]*" \/|\/;| {2}[\w.]+( "[^"%]*"| [-\d.e]+)?)$/;
    expect(lines.filter((line) => !wellFormed.test(line))).toEqual([]);
  });

  describeWith('dot', 'in Graphviz', () => {
    it('which draws every node with its label', async () => {
      const { stdout, stderr } = await run('dot', ['-Tjson'], { input: write(hostileTree, 'dot') });
      const { objects, edges } = JSON.parse(stdout);
      expect([stderr, objects.length, edges.length]).toEqual([
        '',
        hostileTree.parent.length,
        hostileTree.parent.length - 1,
      ]);
      const drawn = objects[0]._ldraw_.flatMap(({ text }) => text ?? []).join('|');
      for (const label of HOSTILE_LABELS) expect(drawn).toContain(label.replace(/\s/g, ' '));
    });
  });
});

describe('a fan for SCENRED2', () => {
  const warningsOf = (data, options) => {
    const warnings = [];
    write(data, 'scenred2', { ...options, onWarning: (warning) => warnings.push(warning) });
    return warnings;
  };
  const fan = [
    [1, 2],
    [3, 4],
  ];

  it('warns unless its first period is common', () => {
    expect(warningsOf(fan)).toEqual([expect.stringMatching(/first period.*`root`/)]);
    expect([
      warningsOf([
        [1, 2],
        [1, 4],
      ]),
      warningsOf(fan, { root: 0 }),
    ]).toEqual([[], []]);
  });

  it('gets a root on request', async () => {
    expect([...(await read(write(fan, 'scenred2', { root: 7 }))).scenarios.values]).toEqual([7, 1, 2, 7, 3, 4]);
    expectFault(() => write(buildTree(fan, { tolerance: 0 }), 'scenred2', { root: 7 }), 'conflicting-options');
  });
});

it('gives GAMS the values with the node last too, and leaves its settings at their defaults', () => {
  const text = write(
    buildTree(
      [
        [
          [1, 2],
          [3, 4],
        ],
      ],
      { tolerance: 0 },
    ),
    'gams',
  );
  expect(text).toMatch(/valuebynode\(c,n\).*\n {2}c0.n0 1\n {2}c1.n0 2\n {2}c0.n1 3\n {2}c1.n1 4\n/);
  expect(text.match(/^\$\w+/gm)).toEqual(['$offDigit', '$onEmpty', '$offEmpty', '$onDigit']);
});
