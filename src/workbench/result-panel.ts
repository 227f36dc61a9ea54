// Step 3: the figures, the picture, the downloads and the command.
import { grouped } from '../core/errors.js';
import { leafCount } from '../core/scenario-tree.js';
import { compareStatistics } from '../distances/statistics.js';
import { drawPicture } from '../frontend/draw.js';
import { commandLine } from '../frontend/flags.js';
import { isStepwise, PICTURES, picturesFor, type Picture } from '../frontend/pictures.js';
import { contentOf, figure, percentage, reportRows, withLabels, type Result } from '../frontend/summary.js';
import { byName } from '../io/several.js';
import { FORMAT_ENDINGS, LATTICE_ENDINGS, writePieces, type Format, type LatticeFormat } from '../io/write.js';
import { PANEL_PLACES, type Placing } from '../plot/figure.js';
import { byId, download, fillTable, inPageWords, make, setChoices } from './dom.js';
import type { Loaded, Source } from './loader.js';
import { offerMembers, type Drawing } from './members.js';
import type { Task } from './task-panel.js';

/** A result with everything that led to it. */
export interface Outcome {
  source: Source;
  data: Loaded;
  task: Task;
  result: Result;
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

function figuresOf({ data, result }: Outcome): Record<string, string | false | undefined> {
  const nodes = ('tree' in result && result.tree) || ('lattice' in result && result.lattice);
  const kept = 'indices' in result ? result.indices.length : 'tree' in result && leafCount(result.tree);
  return {
    Scenarios: kept !== false && `${grouped(kept)} of ${grouped(data.scenarios.count)}`,
    Nodes: nodes && grouped(nodes.period.length),
    Distance: figure(result.distance),
    'Relative distance': 'relativeDistance' in result && percentage(result.relativeDistance),
    'Root distance': 'rootDistance' in result && result.rootDistance > 0 && figure(result.rootDistance),
    'Nested distance': 'nestedDistance' in result && figure(result.nestedDistance!),
    'Held-out distance': 'heldOutDistance' in result && figure(result.heldOutDistance!),
    Foresight: 'foresight' in result && percentage(result.foresight),
    'Proven gap': 'gap' in result && percentage(result.gap!),
  };
}

export class ResultPanel {
  outcome?: Outcome;
  private readonly format = byId<HTMLSelectElement>('format');
  private readonly pictureKind = byId<HTMLSelectElement>('picture-kind');
  private readonly reportBox = byId<HTMLDetailsElement>('report-box');
  private readonly root = byId<HTMLInputElement>('root');
  private drawnWidth = 0;

  constructor() {
    this.format.onchange = (): void => this.showOutput();
    this.root.oninput = (): void => this.showOutput();
    this.pictureKind.onchange = (): void => this.draw();
    this.reportBox.ontoggle = (): void => this.showReport();
    byId('download').onclick = (): void => download(this.fileName(), this.pieces());
    byId('download-picture').onclick = (): void => download(this.fileName('.svg'), [this.picture()]);
    byId('copy').onclick = (): Promise<void> => this.copyCommand();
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
    setChoices(this.format, Object.entries('lattice' in result ? LATTICE_FORMAT_NAMES : FORMAT_NAMES));
    this.outcome = outcome;
    for (const id of ['placeholder', 'race-result', 'new-result']) byId(id).textContent = '';
    byId('outcome').hidden = false;
    byId('outcome').classList.remove('stale');
    byId('figures').replaceChildren(
      ...Object.entries(figuresOf(outcome)).flatMap(([name, value]) =>
        value ? make('div', make('dt', name), make('dd', value)) : [],
      ),
    );
    byId('result-warnings').replaceChildren(
      ...result.warnings.map((warning) => Object.assign(make('p', inPageWords(warning)), { className: 'warning' })),
    );
    this.draw();
    this.showOutput();
    this.showReport();
  }

  get width(): number {
    return Math.max(280, Math.min(byId('picture').clientWidth, 860));
  }

  private picture(options: Placing = {}): string {
    const { data, result } = this.outcome!;
    return drawPicture(this.pictureKind.value as Picture, data.scenarios, result, options);
  }

  private draw(): void {
    // The plots escape every label.
    const places: Drawing['places'] = [];
    this.drawnWidth = this.width;
    byId('picture').innerHTML = this.picture({ width: this.drawnWidth, [PANEL_PLACES]: places });
    const { data, result } = this.outcome!;
    offerMembers(byId('picture').querySelector('svg')!, {
      picture: this.pictureKind.value as Picture,
      input: data.scenarios,
      result,
      places,
    });
  }

  private fileName(ending: string = { ...FORMAT_ENDINGS, ...LATTICE_ENDINGS }[this.format.value as Format]): string {
    const { source, task } = this.outcome!;
    const stem = 'sample' in source ? source.sample : source.files[0].name.replace(/\.[^.]*$/, '').replace(/^-+/, '');
    return `${stem}-${task.command === 'reduce' ? 'reduced' : task.command}${ending}`;
  }

  private get rootValues(): number[] | undefined {
    const text = byId('root-choice').hidden ? '' : this.root.value.trim();
    return text === '' ? undefined : text.split(',').map(Number);
  }

  private pieces(onWarning?: (warning: string) => void): Iterable<string | Uint8Array> {
    const options = { root: this.rootValues, onWarning };
    return writePieces(withLabels(this.outcome!.result), this.format.value as Format, options);
  }

  private showOutput(): void {
    byId('root-choice').hidden = this.format.value !== 'scenred2' || 'tree' in this.outcome!.result;
    const warn = (warning: string): void => {
      byId('format-warning').textContent = inPageWords(warning);
    };
    const button = byId<HTMLButtonElement>('download');
    warn('');
    button.disabled = false;
    try {
      this.pieces(warn);
    } catch (error) {
      warn((error as Error).message);
      button.disabled = true;
    }
    this.showCommand();
  }

  private showCommand(): void {
    const { source, task } = this.outcome!;
    const { rootValues: root } = this;
    const output = {
      ...(root && { root }),
      output: this.fileName(),
      format: this.format.value === 'paths' ? 'paths' : undefined,
    };
    const steps: [command: string, options: object][] = [[task.command, { ...task.options, ...output }]];
    if (task.simulate) steps.unshift(['simulate', { count: task.simulate, format: 'json' }]);
    const lines = steps.map(([command, options], step) =>
      step > 0 || 'sample' in source
        ? commandLine([command, '-'], options)
        : commandLine([command, ...[...source.files].sort(byName).map(({ name }) => name.replace(/^-/, './-'))], {
            ...source.options,
            ...options,
          }),
    );
    if ('sample' in source) lines.unshift(commandLine(['sample', source.sample], { format: 'json' }));
    byId('command').textContent = lines.join(' | ');
    byId('copied').textContent = '';
  }

  private async copyCommand(): Promise<void> {
    try {
      await navigator.clipboard.writeText(byId('command').textContent!);
      byId('copied').textContent = 'Copied.';
    } catch {
      getSelection()?.selectAllChildren(byId('command'));
      byId('copied').textContent = 'Selected; copy it with your keyboard.';
    }
  }

  private showReport(): void {
    if (!this.reportBox.open || !this.outcome) return;
    const { data, result } = this.outcome;
    const comparisons = compareStatistics(data.scenarios, contentOf(result));
    const rows = comparisons.flatMap((comparison) =>
      reportRows(comparison).map((row, index) => [...row, index === 0 ? comparison.component : '']),
    );
    fillTable(byId('report'), [['', 'input', 'result', 'component'], ...rows]);
  }
}
