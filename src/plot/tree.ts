import { counted, grouped } from '../core/errors.js';
import { firstLeafOf, readTree } from '../core/scenario-tree.js';
import type { ScenarioTree } from '../core/types.js';
import { blankAxis, periodAxis, valueAxis } from './axes.js';
import { checkPlotOptions, render, type LegendEntry, type Panel, type PlotOptions } from './figure.js';
import { BLUE, PALE, pathData, percent, stroke, widthBy, type Point } from './svg.js';
import { componentName, Envelope, MOST_POINTS, shownComponents, Steps, type PanelOptions } from './time-panels.js';

/** A tree, or a result that holds one. */
export type TreeLike = ScenarioTree | { tree: ScenarioTree };

const MOST_VALUE_BRANCHES = 300;
const MOST_STRUCTURE_BRANCHES = 160;

/** A run of nodes between two branchings. */
interface Segment {
  /** The nodes from the root to the run's end, or further. */
  path: Int32Array;
  from: number;
  to: number;
  probability: number;
}

/** The main branches of a tree: following the likeliest child, and of the side branches the likeliest. */
class Branches {
  readonly tree: ScenarioTree;
  readonly leaves: number[];
  readonly paths: Int32Array[];
  readonly segments: Segment[] = [];

  constructor(given: TreeLike, most: (tree: ScenarioTree) => number) {
    const tree = readTree((given as { tree?: ScenarioTree })?.tree ?? (given as ScenarioTree));
    this.tree = tree;
    const { parent, probability, periods } = tree;
    const firstLeaf = firstLeafOf(tree);
    const likeliestChild = new Int32Array(parent.length);
    for (let node = 1; node < parent.length; node++) {
      if (likeliestChild[parent[node]] === 0 || probability[node] > probability[likeliestChild[parent[node]]]) {
        likeliestChild[parent[node]] = node;
      }
    }
    // For each node, the first node of the branch that runs through it.
    const head = new Int32Array(parent.length);
    for (let node = 1; node < parent.length; node++) {
      head[node] = likeliestChild[parent[node]] === node ? head[parent[node]] : node;
    }
    this.leaves = Array.from({ length: parent.length - firstLeaf }, (_, index) => firstLeaf + index);
    const ranked = [...this.leaves].sort((a, b) => probability[head[b]] - probability[head[a]] || head[a] - head[b]);
    this.paths = ranked.slice(0, most(tree)).map((leaf) => this.pathTo(leaf));
    const forks = new Set(this.paths.map((path) => parent[head[path[periods - 1]]]));
    for (const path of this.paths) {
      for (let from = tree.period[head[path[periods - 1]]], t = from; t < periods; t++) {
        if (t < periods - 1 && !forks.has(path[t])) continue;
        this.segments.push({ path, from, to: t + 1, probability: probability[path[from]] });
        from = t + 1;
      }
    }
  }

  get title(): string {
    return `${counted(this.leaves.length, 'scenario')} on ${counted(this.tree.parent.length, 'node')}`;
  }

  pathTo(leaf: number): Int32Array {
    const path = new Int32Array(this.tree.periods);
    for (let node = leaf; node >= 0; node = this.tree.parent[node]) path[this.tree.period[node]] = node;
    return path;
  }

  legend(width: (probability: number) => number): LegendEntry[] {
    const least = this.segments.reduce((min, { probability }) => Math.min(min, probability), 1);
    const entries: LegendEntry[] = [1, ...(least < 0.25 ? [0.25] : []), ...(least < 0.999 ? [least] : [])].map(
      (probability, index) => ({
        label: `${index === 0 ? 'probability ' : ''}${percent(probability)}`,
        colour: BLUE,
        mark: width(probability),
      }),
    );
    if (this.paths.length < this.leaves.length) {
      entries.push({ label: `the ${grouped(this.paths.length)} likeliest branches`, colour: '#666' });
    }
    return entries;
  }
}

/** A tree's values over time, with width by probability. One panel per component. */
export function plotTree(tree: TreeLike, options: PanelOptions = {}): string {
  checkPlotOptions(options, 'plotTree', ['components']);
  const branches = new Branches(tree, ({ periods, dimension }) =>
    Math.min(
      MOST_VALUE_BRANCHES,
      MOST_POINTS / (shownComponents(options, dimension).length * (new Steps(periods).count + 24)),
    ),
  );
  const { periods, dimension, values, periodLabels, componentLabels } = branches.tree;
  const components = shownComponents(options, dimension);
  const steps = new Steps(periods);
  const partial = branches.paths.length < branches.leaves.length;
  const width = widthBy(1, steps.count > 150 ? 3 : 6);
  const panels = components.map((component): Panel => {
    const lineOf = (path: Int32Array, from?: number, to?: number): Point[] =>
      steps.line((t) => values[path[t] * dimension + component], from, to);
    const envelope = new Envelope();
    for (const leaf of branches.leaves) envelope.add(lineOf(branches.pathTo(leaf)));
    return {
      y: valueAxis(envelope.low, envelope.high, componentName(componentLabels, component, dimension)),
      draw(at) {
        // A segment has the whole steps that end within it, and starts from the step before.
        const boundary = (t: number): number => (t === periods ? t : t - (t % steps.length));
        const lines = branches.segments.flatMap(({ path, from, to, probability }) => {
          if (boundary(to) === boundary(from)) return [];
          const points = lineOf(path, Math.max(0, boundary(from) - steps.length), boundary(to)).map(([x, y]) =>
            at(x, y),
          );
          return stroke(
            pathData(points),
            BLUE,
            width(probability),
            Math.min(1, (branches.paths.length > 100 ? 0.3 : 0.65) + 2 * probability),
          );
        });
        return (partial ? envelope.draw(at) : '') + lines.join('');
      },
    };
  });
  const range: LegendEntry[] = partial ? [{ label: 'range of all branches', colour: PALE, mark: 'area' }] : [];
  const legend = [...branches.legend(width), ...range, ...steps.remarks(components, dimension)];
  return render({ title: branches.title, x: periodAxis(periods, periodLabels), panels, legend }, options);
}

/** Where a tree branches, without its values. */
export function plotBranching(tree: TreeLike, options: PlotOptions = {}): string {
  checkPlotOptions(options, 'plotBranching');
  const branches = new Branches(tree, () => MOST_STRUCTURE_BRANCHES);
  const { periods, periodLabels } = branches.tree;
  const ordered = [...branches.paths].sort((a, b) => {
    const parting = a.findIndex((node, t) => node !== b[t]);
    return a[parting] - b[parting];
  });
  /** A node lies midway between its first and its last leaf. */
  const heightOf = (node: number, t: number): number =>
    -(ordered.findIndex((path) => path[t] === node) + ordered.findLastIndex((path) => path[t] === node)) / 2;
  const width = widthBy(1, 6);
  const panel: Panel = {
    y: blankAxis(-ordered.length, 1, 'branches'),
    draw: (at) =>
      branches.segments
        .map(({ path, from, to, probability }) => {
          const level = heightOf(path[from], from);
          const fork = from > 0 ? [at(from - 1, heightOf(path[from - 1], from - 1))] : [];
          return stroke(pathData([...fork, at(from, level), at(to - 1, level)]), BLUE, width(probability));
        })
        .join(''),
  };
  const aspect = ordered.length > 60 ? 0.66 : 0.46;
  return render(
    {
      title: branches.title,
      x: periodAxis(periods, periodLabels),
      panels: [panel],
      legend: branches.legend(width),
      aspect,
    },
    options,
  );
}
