// Step 1: a file or a sample, how it was read, and the fields that correct that.
import { counted } from '../core/errors.js';
import { wordsOrPairs } from '../frontend/flags.js';
import { describeFormat } from '../frontend/reading.js';
import { SAMPLERS, type SamplerName } from '../frontend/samplers.js';
import { describeSet, figure } from '../frontend/summary.js';
import { isAboutHistory, rowsADay } from '../io/layouts/uncut-history.js';
import { listed, READ_OPTIONS, type ReadOptions } from '../io/options.js';
import { ColumnChoice } from './column-choice.js';
import { byId, ErrorBox, fieldOf, fillTable, inPageWords, make, takeFiles, valuesOf } from './dom.js';
import type { Loaded, LoadReply, Source } from './loader.js';
import { showPlan } from './plan-table.js';

const SAMPLE_PROBLEM = 'reservoir';
const PREVIEW = { scenarios: 5, periods: 8 };
/** With more components than this, few users want them all, so the page asks before it computes. */
const FEW_COMPONENTS = 4;

export class DataPanel {
  private readonly form = byId<HTMLFormElement>('read-form');
  private readonly errors = new ErrorBox(byId('read-error'), this.form);
  private readonly columns = new ColumnChoice();
  private readonly box = byId<HTMLDetailsElement>('read-box');
  private origin?: File[] | SamplerName;
  /** Whether the user has said which columns to use, and how. */
  private hasChosen = false;
  /** Whether the page is waiting for that. */
  isAsking = false;
  /** The `period` that cuts this file into days. Without dates it is a number of rows. */
  private day = 'day';

  /** `onChange` hears whether the data is new, or only to be read anew. */
  constructor(onChange: (fresh: boolean) => void, onNewPaths: (files: File[]) => void) {
    const file = byId<HTMLInputElement>('file');
    const sample = byId<HTMLSelectElement>('sample');
    const choose = (origin: File[] | SamplerName): void => {
      if (origin.length === 0) return;
      this.origin = origin;
      if (Array.isArray(origin)) sample.value = '';
      byId('file-names').textContent = Array.isArray(origin) ? listed(origin.map(({ name }) => name)) : '';
      this.form.reset();
      this.columns.reset();
      this.hasChosen = false;
      this.box.open = false;
      onChange(true);
    };
    sample.append(...Object.entries(SAMPLERS).map(([name, { about }]) => new Option(about, name)));
    sample.append(new Option('a reservoir over six months: a problem to solve', SAMPLE_PROBLEM));
    sample.onchange = async (): Promise<void> => {
      if (sample.value !== SAMPLE_PROBLEM) return choose(sample.value as SamplerName);
      const { problem, lattice } = await import('embedded:sample-problem');
      choose(
        Object.entries({ problem, lattice }).map(([role, text]) => new File([text], `examples/reservoir.${role}.json`)),
      );
      byId('file-names').textContent = '';
      sample.value = SAMPLE_PROBLEM;
    };
    file.onchange = (): void => choose(takeFiles(file));
    const period = fieldOf(this.form, 'period');
    const goOn = (): void => {
      this.hasChosen = true;
      this.box.open = false;
      this.box.querySelector('summary')!.focus();
      onChange(false);
    };
    this.form.onchange = ({ target }): void => {
      if (this.isAsking && target === period) goOn();
      else if (this.isAsking && byId('columns').contains(target as Node)) this.nameButtons();
      else onChange(false);
    };
    byId('cut-days').onclick = (): void => {
      period.value = this.day;
      goOn();
    };
    byId('go-on').onclick = goOn;
    this.form.onsubmit = (event): void => event.preventDefault();
    for (const type of ['dragover', 'dragleave', 'drop'] as const) {
      document.addEventListener(type, (event) => {
        event.preventDefault();
        byId('drop').classList.toggle('over', type === 'dragover');
        if (type !== 'drop' || !event.dataTransfer?.files.length) return;
        const files = [...event.dataTransfer.files];
        if (byId('new-box').contains(event.target as Node)) onNewPaths(files);
        else choose(files);
      });
    }
  }

  get source(): Source {
    if (!Array.isArray(this.origin)) return { sample: this.origin! };
    const options: ReadOptions = valuesOf(
      this.form,
      READ_OPTIONS.filter((name) => name !== 'columns'),
      ['period', 'stride', 'step', 'skip'],
    );
    const { where, missingValues, by } = options as Record<string, string | undefined>;
    if (by) options.by = wordsOrPairs(by) as ReadOptions['by'];
    if (where) {
      options.where = Object.fromEntries(
        where.split(';').map((condition) => condition.split(/=(.*)/s, 2).map((part) => part.trim())),
      );
    }
    if (missingValues && missingValues !== 'none') options.missingValues = missingValues.split(',').map(Number);
    const columns = this.columns.ticked;
    return { files: this.origin, options: columns.length > 0 ? { columns, ...options } : options };
  }

  /** Reads the source in a worker, and shows how that went. */
  async load(source: Source, signal: AbortSignal): Promise<LoadReply> {
    const reply = await readInWorker(source, signal);
    const { data, error, inspection, problem } = reply;
    const { detected, notes } = inspection ?? { detected: { format: 'csv' as const }, notes: problem?.notes ?? [] };
    this.form.hidden = !inspection;
    this.columns.offer(detected.numberColumns, data?.scenarios);
    showPlan(inspection, this.form, this.columns);
    this.ask(reply);
    const origin = 'sample' in source ? 'synthetic' : describeFormat(detected);
    const summary = problem
      ? `A problem in ${problem.format}: ${problem.description}.`
      : data && `${describeSet(data.scenarios)}, ${origin}.`;
    byId('read-summary').textContent = this.isAsking
      ? 'Tick the columns that matter to your decision.'
      : (summary ?? '');
    const shownNotes = notes.filter((note) => !(this.isAsking && isAboutHistory(note)));
    byId('read-notes').replaceChildren(...shownNotes.map((note) => make('li', inPageWords(note))));
    const count = shownNotes.length > 0 ? ` (${counted(shownNotes.length, 'note')})` : '';
    byId('read-title').textContent = `${inspection ? 'Columns, and how the file was read' : 'Details'}${count}`;
    byId('preview-box').hidden = !data;
    this.box.hidden = !inspection && !data && shownNotes.length === 0;
    this.box.open ||= this.isAsking || error !== undefined;
    if (data) showPreview(data);
    if (error === undefined) this.errors.clear();
    else this.errors.show(error);
    return reply;
  }

  private ask({ data, error, inspection }: LoadReply): void {
    const isHistory = [...(inspection?.notes ?? []), error].some(isAboutHistory);
    const isWide = (data?.scenarios.dimension ?? 0) > FEW_COMPONENTS && this.columns.names.length > 0;
    this.isAsking = !this.hasChosen && (isHistory || isWide);
    this.day = inspection?.detected.layout === 'rows' && data ? String(rowsADay(data.scenarios.count)) : 'day';
    byId('choice').hidden = !this.isAsking;
    byId('cut-days').hidden = !isHistory;
    byId('is-history').hidden = !isHistory;
    byId('go-on').hidden = !data;
    byId('go-on').classList.toggle('primary', !isHistory);
    this.nameButtons();
  }

  private nameButtons(): void {
    const { names, ticked } = this.columns;
    let columns = ticked.length > 0 ? counted(ticked.length, 'column') : `all ${names.length} columns`;
    if (names.length < 2) columns = 'it';
    byId('cut-days').textContent = `Cut ${columns} into days${this.day === 'day' ? '' : ` of ${this.day} rows`}`;
    const refusal = `No, each ${this.day === 'day' ? 'column' : 'row'} is a scenario`;
    byId('go-on').textContent = byId('cut-days').hidden ? `Go on with ${columns}` : refusal;
  }
}

export function readInWorker(source: Source, signal: AbortSignal): Promise<LoadReply> {
  const worker = new Worker(new URL('loader.js', import.meta.url), { type: 'module' });
  return new Promise<LoadReply>((resolve, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason));
    worker.onmessage = (event): void => resolve(event.data);
    worker.onerror = (): void => resolve({ error: 'The reader could not start, or ran out of memory.' });
    worker.postMessage(source);
  }).finally(() => worker.terminate());
}

function showPreview({ scenarios: set }: Loaded): void {
  const { periods, dimension, values, probabilities, labels, periodLabels } = set;
  const times = [...Array(Math.min(periods, PREVIEW.periods)).keys()];
  const state = (i: number, t: number): string =>
    Array.from(values.subarray((i * periods + t) * dimension).subarray(0, Math.min(dimension, 3)), (value) =>
      figure(value),
    ).join(' | ');
  const rows = [...Array(Math.min(set.count, PREVIEW.scenarios)).keys()].map((i) => [
    labels?.[i] ?? String(i),
    figure(probabilities[i], 3),
    ...times.map((t) => state(i, t)),
  ]);
  fillTable(byId('preview'), [
    ['scenario', 'probability', ...times.map((t) => periodLabels?.[t] ?? `period ${t}`)],
    ...rows,
  ]);
}
