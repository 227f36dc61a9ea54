// Step 2: reduce, or build a tree or a lattice, how large, and by which costs.
import type { ScenarioSet } from '../core/types.js';
import { groupCountsOf } from '../frontend/flags.js';
import { spreadWarning, type JobCommand } from '../frontend/summary.js';
import { firstExclusion, OPTION_TABLE, type OptionEntry } from '../reduction/option-table.js';
import { REDUCTION_METHODS } from '../reduction/options.js';
import type { SimulateOptions } from '../simulation/simulate.js';
import { byId, ErrorBox, fieldOf, inPageWords, listsOf, setChoices, setHelp, valuesOf } from './dom.js';

export interface Task {
  command: JobCommand;
  /** The option that sets the size. */
  by: string;
  options: Record<string, unknown>;
  /** Paths are simulated from the data first, with these options. */
  simulate?: SimulateOptions;
}

interface Size {
  label: string;
  help: string;
  /** The slider's least, first and largest value, and its step. */
  range(set: ScenarioSet): [min: number, start: number, max: number, step: number];
}

const scenarioCount: Size['range'] = ({ count }) => [1, Math.min(10, count), Math.min(count, 200), 1];
const SIZES: Record<string, Size> = {
  count: {
    label: 'Scenarios to keep',
    help: 'More stay closer to your data, and take longer to solve.',
    range: scenarioCount,
  },
  relativeTolerance: {
    label: 'Relative tolerance',
    help: '0 keeps all, and 1 a single scenario.',
    range: () => [0, 0.5, 1, 0.01],
  },
  maxScenarios: { label: 'Most scenarios', help: 'The most leaves that the tree may have.', range: scenarioCount },
  nodes: { label: 'Nodes a period', help: 'How many values each period can take.', range: () => [1, 8, 50, 1] },
  timeSteps: {
    label: 'Most time steps',
    help: 'Scenarios times segments. The best split is found.',
    range: ({ count, periods }) => [1, Math.min(count, 4) * periods, Math.min(count, 40) * periods, 1],
  },
  maxNodes: {
    label: 'Most nodes',
    help: 'A solver needs variables for each node.',
    range: ({ count, periods }) => [periods, Math.min(count, 8) * periods, Math.min(count, 100) * periods, 1],
  },
};
const CHOICES = {
  reduce: {
    sizes: ['count', 'relativeTolerance', 'timeSteps'],
    methods: [...REDUCTION_METHODS],
  },
  tree: { sizes: ['relativeTolerance', 'maxScenarios', 'maxNodes'], methods: ['forward', 'backward', 'predictive'] },
  lattice: { sizes: ['nodes'], methods: [] },
};
/** The options that only trees and lattices have. The table of `reduce` has the others. */
const OTHER_OPTIONS: Record<string, OptionEntry> = {
  branchEvery: { takes: 'number' },
  tight: { takes: 'switch' },
  root: { takes: 'numbers' },
};
const SHARES_OF_SIZE = [1 / 8, 1 / 4, 1 / 2, 1, 2, 4];

/** The task at sizes around its own, with the held-out check. */
export function atOtherSizes(task: Task, set: ScenarioSet): Task[] {
  const { by, options } = task;
  const own = options[by] as number;
  const least = SIZES[by].range(set)[0] + Number(by === 'maxNodes' && 'root' in options);
  const most = by === 'count' ? set.count : Infinity;
  const sizes =
    by === 'relativeTolerance'
      ? [0.9, 0.75, 0.6, 0.45, 0.3, 0.15, own]
      : SHARES_OF_SIZE.map((share) => Math.max(Math.min(Math.round(share * own), most), least));
  return [...new Set(sizes)].map((size) => ({ ...task, options: { ...options, [by]: size, validate: true } }));
}

export class TaskPanel {
  private readonly form = byId<HTMLFormElement>('task-form');
  private readonly errors = new ErrorBox(byId('task-error'), this.form);
  private readonly by = fieldOf<HTMLSelectElement>(this.form, 'by');
  private readonly amount = fieldOf(this.form, 'amount');
  private readonly slider = byId<HTMLInputElement>('slider');
  /** The options for which the page has a field. */
  private readonly fields = Object.entries({ ...OPTION_TABLE, ...OTHER_OPTIONS }).filter(([name]) =>
    fieldOf(this.form, name),
  );
  private set!: ScenarioSet;
  private warning = '';
  private isFresh = false;

  constructor(onChange: () => void) {
    this.form.onsubmit = (event): void => event.preventDefault();
    this.form.oninput = ({ target }): void => {
      if (target === this.slider) this.amount.value = this.slider.value;
      else if (target === this.amount) this.slider.value = this.amount.value;
      else if (target === this.by) this.resetAmount();
      else if ((target as HTMLInputElement).name === 'task') this.switchTask();
      else if (fieldOf(this.form, 'method').value === 'predictive' && this.by.value === 'relativeTolerance') {
        this.by.value = 'maxNodes';
        this.resetAmount();
      }
      this.disableExcluded();
      onChange();
    };
  }

  get task(): Task {
    const amount = this.amount.value === '' ? '' : Number(this.amount.value);
    const names = this.fields.map(([name]) => name);
    const values = valuesOf(this.form, names, this.fieldsTaking('number'));
    if (values.groupCounts) values.groupCounts = groupCountsOf(values.groupCounts as string);
    return {
      command: this.command,
      by: this.by.value,
      options: {
        [this.by.value]: amount,
        ...values,
        ...listsOf(this.form, this.fieldsTaking('numbers')),
      },
      simulate: this.simulation,
    };
  }

  /** Shows the panel for this data, or hides it. New data starts from the default size. */
  offer(set: ScenarioSet | undefined, fresh: boolean): void {
    this.isFresh ||= fresh;
    this.form.hidden = !set;
    this.errors.clear();
    if (!set) return;
    if (this.isFresh) this.resetGroups();
    const resized = this.isFresh || set.count !== this.set?.count || set.periods !== this.set.periods;
    this.isFresh = false;
    this.set = set;
    this.warning = spreadWarning(set) ?? '';
    if (resized) this.switchTask();
  }

  /** On the data, as the options weigh it. */
  get warnings(): string[] {
    const isScaled = fieldOf(this.form, 'scale').value || fieldOf(this.form, 'weights').value;
    return this.warning && !isScaled ? [this.warning] : [];
  }

  showError(message?: string): void {
    if (message) this.errors.show(message, { [this.by.value]: 'amount' });
    else this.errors.clear();
  }

  private get simulation(): Task['simulate'] {
    const { simulate: count, periods } = valuesOf(this.form, ['simulate', 'periods'], ['simulate', 'periods']);
    const options = { count, periods, ...listsOf(this.form, ['start']) } as SimulateOptions;
    return Object.values(options).some((value) => value !== undefined) ? options : undefined;
  }

  private get command(): Task['command'] {
    return fieldOf(this.form, 'task').value as Task['command'];
  }

  /** The options in the groups are about the last file's columns and days, and may be out of sight. */
  private resetGroups(): void {
    for (const field of this.form.querySelectorAll<HTMLInputElement>('details :is(input, select)')) field.value = '';
  }

  private switchTask(): void {
    const { sizes, methods } = CHOICES[this.command];
    setChoices(
      this.by,
      sizes.map((size) => [size, SIZES[size].label.toLowerCase()]),
    );
    this.by.selectedIndex = 0;
    setChoices(
      fieldOf(this.form, 'method'),
      methods.map((method, index) => [index === 0 ? '' : method, method]),
    );
    for (const label of this.form.querySelectorAll<HTMLElement>('[data-task]')) {
      label.hidden = !label.dataset.task!.includes(this.command);
    }
    this.resetAmount();
    this.disableExcluded();
  }

  private fieldsTaking(kind: OptionEntry['takes']): string[] {
    return this.fields.filter(([, { takes }]) => takes === kind).map(([name]) => name);
  }

  /** Greys out the empty fields that the other options rule out, with the reason as their tooltip. */
  private disableExcluded(): void {
    const { command, options } = this.task;
    const applies = command === 'reduce' && !firstExclusion(options);
    for (const [name] of this.fields) {
      const field = fieldOf<HTMLInputElement | HTMLSelectElement>(this.form, name);
      const choices = 'options' in field ? Array.from(field.options, ({ value }) => value).filter(Boolean) : ['2'];
      const reasons = choices.map((value) => firstExclusion({ ...options, [name]: value === 'true' || value }));
      field.disabled = applies && field.value === '' && reasons.every(Boolean);
      field.title = field.disabled ? inPageWords(reasons[0]!) : '';
    }
  }

  private resetAmount(): void {
    const { label, help, range } = SIZES[this.by.value];
    const [min, start, max, step] = range(this.set).map(String);
    byId('amount-name').textContent = label;
    setHelp(this.amount.closest('label')!, help);
    this.slider.ariaLabel = label;
    Object.assign(this.slider, { min, max, step, value: start });
    Object.assign(this.amount, { min, step, value: start });
  }
}
