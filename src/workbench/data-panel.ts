// Step 1: a file or a sample, how it was read, and the fields that correct that.
import { SAMPLERS, type SamplerName } from '../frontend/samplers.js';
import { describeSet, figure } from '../frontend/summary.js';
import { describeFormat } from '../frontend/reading.js';
import { READ_OPTIONS, type ReadOptions } from '../io/options.js';
import { byId, ErrorBox, fieldOf, fillTable, inPageWords, make, valueBox, valuesOf } from './dom.js';
import type { Loaded, LoadReply, Source } from './loader.js';
import { showPlan } from './plan-table.js';

const PREVIEW = { scenarios: 5, periods: 8 };
const MOST_COLUMN_CHOICES = 300;

export class DataPanel {
  private readonly form = byId<HTMLFormElement>('read-form');
  private readonly errors = new ErrorBox(byId('read-error'), this.form);
  private origin?: File[] | SamplerName;

  /** `onChange` hears whether the data is new, or only to be read anew. */
  constructor(onChange: (fresh: boolean) => void) {
    const file = byId<HTMLInputElement>('file');
    const sample = byId<HTMLSelectElement>('sample');
    const choose = (origin: File[] | SamplerName): void => {
      if (origin.length === 0) return;
      this.origin = origin;
      (Array.isArray(origin) ? sample : file).value = '';
      this.form.reset();
      byId('columns').replaceChildren();
      onChange(true);
    };
    sample.append(...Object.entries(SAMPLERS).map(([name, { about }]) => new Option(about, name)));
    sample.onchange = (): void => choose(sample.value as SamplerName);
    file.onchange = (): void => choose([...(file.files ?? [])]);
    this.form.onchange = (): void => onChange(false);
    byId('cut-days').onclick = (): void => {
      fieldOf(this.form, 'period').value = 'day';
      onChange(false);
    };
    this.form.onsubmit = (event): void => event.preventDefault();
    for (const type of ['dragover', 'dragleave', 'drop'] as const) {
      document.addEventListener(type, (event) => {
        event.preventDefault();
        byId('drop').classList.toggle('over', type === 'dragover');
        if (type !== 'drop' || !event.dataTransfer?.files.length) return;
        file.files = event.dataTransfer.files;
        choose([...file.files]);
      });
    }
  }

  get source(): Source {
    if (!Array.isArray(this.origin)) return { sample: this.origin! };
    const options: ReadOptions = valuesOf(
      this.form,
      READ_OPTIONS.filter((name) => name !== 'columns'),
      ['period', 'skip'],
    );
    const { where, missingValues } = options as Record<string, string | undefined>;
    if (where) {
      options.where = Object.fromEntries(
        where.split(';').map((condition) => condition.split(/=(.*)/s, 2).map((part) => part.trim())),
      );
    }
    if (missingValues && missingValues !== 'none') options.missingValues = missingValues.split(',').map(Number);
    const columns = [...byId('columns').querySelectorAll<HTMLInputElement>(':checked')].map(({ value }) => value);
    return { files: this.origin, options: columns.length > 0 ? { columns, ...options } : options };
  }

  /** Reads the source in a worker, and shows how that went. */
  async load(source: Source, signal: AbortSignal): Promise<Loaded | undefined> {
    const { data, error, inspection } = await readInWorker(source, signal);
    const { detected, notes } = inspection ?? { detected: { format: 'csv' as const }, notes: [] };
    byId('cut-offer').hidden = ![...notes, error].some((text) => text?.includes('To cut a history into days'));
    this.form.hidden = 'sample' in source;
    byId('read-summary').textContent = data
      ? `${describeSet(data.scenarios)}, ${'sample' in source ? 'synthetic' : describeFormat(detected)}.`
      : '';
    byId('read-notes').replaceChildren(...notes.map((note) => make('li', inPageWords(note))));
    byId('preview-box').hidden = !data;
    this.offerColumns(detected.numberColumns);
    showPlan(inspection, this.form);
    if (data) {
      this.errors.clear();
      showPreview(data);
    } else {
      this.errors.show(error!);
    }
    return data;
  }

  private offerColumns(names: string[] | undefined): void {
    const list = byId('columns');
    const boxes = [...list.querySelectorAll('input')];
    // The list stays as it is where it can, so that it keeps the keyboard's place.
    if (names && names.join('\n') !== boxes.map(({ value }) => value).join('\n')) {
      const ticked = boxes.filter(({ checked }) => checked).map(({ value }) => value);
      const choices = names.length > MOST_COLUMN_CHOICES ? [] : names;
      list.replaceChildren(...choices.map((value) => valueBox(value, ticked.includes(value))));
    }
    byId('column-choice').hidden = list.childElementCount === 0;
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
