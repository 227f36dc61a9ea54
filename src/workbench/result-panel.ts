// Step 3: the figures, the picture, the downloads and the command.
import { compareExpanded } from '../aggregation/expansion-errors.js';
import { grouped } from '../core/errors.js';
import { leafCount } from '../core/scenario-tree.js';
import { compareStatistics } from '../distances/statistics.js';
import { drawPicture } from '../frontend/draw.js';
import { figuresOf } from '../frontend/figures.js';
import { commandLine } from '../frontend/flags.js';
import { isStepwise, PICTURES, picturesFor, type Picture } from '../frontend/pictures.js';
import { contentOf, expansionRows, reportRows, VALUES_ONLY, withLabels, type Result } from '../frontend/summary.js';
import { expandedPieces } from '../frontend/year.js';
import { byName } from '../io/several.js';
import { FORMAT_ENDINGS, LATTICE_ENDINGS, writePieces, type Format, type LatticeFormat } from '../io/write.js';
import { PANEL_PLACES, PANEL_ROOM, type Placing } from '../plot/figure.js';
import type { Reduction } from '../reduction/results.js';
import { asArgument, CommandBox, stemOf } from './command-box.js';
import { byId, download, fillTable, setChoices, showFigures, showWarnings, widthIn } from './dom.js';
import type { Loaded, Source } from './loader.js';
import { offerMembers, type Drawing } from './members.js';
import type { Task } from './task-panel.js';

/** A result with everything that led to it. */
export interface Outcome {
  source: Source;
  data: Loaded;
  task: Task;
  result: Result;
  /** On what led to the result, which has its own. */
  warnings: string[];
}

const LATTICE_FORMAT_NAMES: Record<LatticeFormat, string> = { json: 'JSON', sddp: 'SDDP.jl', mspformat: 'MSPFormat' };
const FORMAT_NAMES: Record<Format, string> = {
  csv: 'CSV',
  tsv: 'TSV',
  paths: 'CSV of paths',
  json: 'JSON',
  npy: 'NumPy',
  npz: 'NumPy archive',
  parquet: 'Parquet',
  scenred2: 'SCENRED2',
  dot: 'Graphviz',
  pysp: 'PySP',
  gams: 'GAMS',
};

/** A choice of format that stands for the whole input, with each scenario replaced by the one that is kept for it. */
const EXPANDED = 'expanded';
/** The pixels that the page around the picture takes, with the picture's own title, axis and legend. */
const AROUND_PANEL = 480;

function sizeFigures({ data, result }: Outcome): { name: string; value: string }[] {
  const nodes = ('tree' in result && result.tree) || ('lattice' in result && result.lattice);
  const kept = 'indices' in result ? result.indices.length : 'tree' in result && leafCount(result.tree);
  const sizes = {
    Scenarios: kept !== false && `${grouped(kept)} of ${grouped(data.scenarios.count)}`,
    Nodes: nodes && grouped(nodes.period.length),
    Segments: 'scenarios' in result && result.durations && grouped(result.scenarios.periods),
  };
  return Object.entries(sizes).flatMap(([name, value]) => (value ? { name, value } : []));
}

function formatsFor(result: Result): Record<string, string> {
  if ('lattice' in result) return LATTICE_FORMAT_NAMES;
  return 'tree' in result ? FORMAT_NAMES : { ...FORMAT_NAMES, [EXPANDED]: 'CSV of the whole input, expanded' };
}

export class ResultPanel {
  outcome?: Outcome;
  private readonly format = byId<HTMLSelectElement>('format');
  private readonly pictureKind = byId<HTMLSelectElement>('picture-kind');
  private readonly reportBox = byId<HTMLDetailsElement>('report-box');
  private readonly root = byId<HTMLInputElement>('root');
  private readonly command = new CommandBox();
  private drawnWidth = 0;

  constructor() {
    this.format.onchange = (): void => this.showOutput();
    this.root.oninput = (): void => this.showOutput();
    this.pictureKind.onchange = (): void => {
      this.draw();
      this.showCommand();
    };
    this.reportBox.ontoggle = (): void => this.showReport();
    byId('download').onclick = (): void => download(this.fileName(this.ending), this.pieces());
    byId('download-picture').onclick = (): void => download(this.fileName('.svg'), [this.picture()]);
    addEventListener('resize', () => this.outcome && this.width !== this.drawnWidth && this.draw());
  }

  /** Dims the result while a newer one is computed. */
  markStale(): void {
    byId('outcome').classList.add('stale');
    if (!this.outcome) byId('placeholder').textContent = '';
  }

  clear(reason: string): void {
    this.outcome = undefined;
    byId('outcome').hidden = true;
    byId('picture-choice').hidden = true;
    byId('placeholder').textContent = reason;
  }

  show(outcome: Outcome): void {
    const { data, result, task } = outcome;
    const suitable = picturesFor(data.scenarios, {
      command: task.command,
      hasTree: 'tree' in result,
      stepwise: isStepwise(task.options),
    });
    if (suitable[0] !== this.pictureKind.options[0]?.value) this.pictureKind.replaceChildren();
    setChoices(
      this.pictureKind,
      suitable.map((picture) => [picture, PICTURES[picture]]),
    );
    setChoices(this.format, Object.entries(formatsFor(result)));
    this.outcome = outcome;
    for (const id of ['placeholder', 'race-result', 'new-result']) byId(id).textContent = '';
    byId('outcome').hidden = false;
    byId('outcome').classList.remove('stale');
    byId('picture-choice').hidden = false;
    showFigures(byId('figures'), [...sizeFigures(outcome), ...figuresOf(result)]);
    showWarnings(byId('result-warnings'), [...outcome.warnings, ...result.warnings]);
    this.draw();
    this.showOutput();
    this.showReport();
  }

  get width(): number {
    return widthIn(byId('picture'));
  }

  private picture(options: Placing = {}): string {
    const { data, result } = this.outcome!;
    return drawPicture(this.pictureKind.value as Picture, data.scenarios, result, options);
  }

  private draw(): void {
    // The plots escape every label.
    const places: Drawing['places'] = [];
    this.drawnWidth = this.width;
    const room = innerHeight - AROUND_PANEL;
    byId('picture').innerHTML = this.picture({ width: this.drawnWidth, [PANEL_PLACES]: places, [PANEL_ROOM]: room });
    const { data, result } = this.outcome!;
    offerMembers(byId('picture').querySelector('svg')!, {
      picture: this.pictureKind.value as Picture,
      input: data.scenarios,
      result,
      places,
    });
  }

  private get isExpanded(): boolean {
    return this.format.value === EXPANDED;
  }

  private get ending(): string {
    return this.isExpanded ? '-expanded.csv' : { ...FORMAT_ENDINGS, ...LATTICE_ENDINGS }[this.format.value as Format];
  }

  private fileName(ending: string): string {
    const { source, task } = this.outcome!;
    const stem = 'sample' in source ? source.sample : stemOf(source.files[0].name);
    return `${stem}-${task.command === 'reduce' ? 'reduced' : task.command}${ending}`;
  }

  private get rootValues(): number[] | undefined {
    const text = byId('root-choice').hidden ? '' : this.root.value.trim();
    return text === '' ? undefined : text.split(',').map(Number);
  }

  private pieces(onWarning?: (warning: string) => void): Iterable<string | Uint8Array> {
    if (this.isExpanded) return expandedPieces(this.outcome!.result as Reduction, undefined, 'csv', onWarning);
    const options = { root: this.rootValues, onWarning };
    return writePieces(withLabels(this.outcome!.result), this.format.value as Format, options);
  }

  private showOutput(): void {
    byId('root-choice').hidden = this.format.value !== 'scenred2' || 'tree' in this.outcome!.result;
    const warnings = this.format.value === 'npy' ? [VALUES_ONLY] : [];
    const warn = (warning: string): void => void warnings.push(warning);
    const button = byId<HTMLButtonElement>('download');
    button.disabled = false;
    try {
      this.pieces(warn);
    } catch (error) {
      warn((error as Error).message);
      button.disabled = true;
    }
    showWarnings(byId('format-warning'), warnings);
    this.showCommand();
  }

  private showCommand(): void {
    const { source, task } = this.outcome!;
    const { rootValues: root } = this;
    const output = {
      ...(root && { root }),
      output: this.fileName(this.isExpanded ? '.csv' : this.ending),
      expand: this.isExpanded ? this.fileName(this.ending) : undefined,
      format: this.format.value === 'paths' ? 'paths' : undefined,
      plot: this.fileName('.svg'),
      plotKind: this.pictureKind.selectedIndex > 0 ? this.pictureKind.value : undefined,
    };
    const steps: [command: string, options: object][] = [[task.command, { ...task.options, ...output }]];
    if (task.simulate) steps.unshift(['simulate', { ...task.simulate, format: 'json' }]);
    const lines = steps.map(([command, options], step) =>
      step > 0 || 'sample' in source
        ? commandLine([command, '-'], options)
        : commandLine([command, ...[...source.files].sort(byName).map(({ name }) => asArgument(name))], {
            ...source.options,
            ...(command !== 'reduce' && { groupBy: undefined }),
            ...options,
          }),
    );
    if ('sample' in source) lines.unshift(commandLine(['sample', source.sample], { format: 'json' }));
    this.command.show(lines.join(' | '));
  }

  private showReport(): void {
    if (!this.reportBox.open || !this.outcome) return;
    const { data, result } = this.outcome;
    const comparisons = compareStatistics(data.scenarios, contentOf(result));
    const rows = comparisons.flatMap((comparison) =>
      reportRows(comparison).map((row, index) => [...row, index === 0 ? comparison.component : '']),
    );
    fillTable(byId('report'), [['', 'input', 'result', 'component'], ...rows]);
    const isExpandable = 'indices' in result && !('tree' in result);
    byId('expansion-report').hidden = !isExpandable;
    if (isExpandable) fillTable(byId('expansion-report'), expansionRows(compareExpanded(data.scenarios, result)));
  }
}
