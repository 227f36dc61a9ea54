// Step 2: reduce or build a tree, how large, and by which costs.
import type { ScenarioSet } from '../core/types.js';
import { spreadWarning } from '../frontend/summary.js';
import { byId, ErrorBox, fieldOf, inPageWords, setChoices, valuesOf } from './dom.js';

export interface Task {
  command: 'reduce' | 'tree';
  options: Record<string, unknown>;
}

interface Size {
  label: string;
  /** The slider's least, first and largest value, and its step. */
  range(set: ScenarioSet): [min: number, start: number, max: number, step: number];
}

const scenarioCount: Size['range'] = ({ count }) => [1, Math.min(10, count), Math.min(count, 200), 1];
const SIZES: Record<string, Size> = {
  count: { label: 'Scenarios to keep', range: scenarioCount },
  relativeTolerance: { label: 'Relative tolerance', range: () => [0, 0.5, 1, 0.01] },
  maxScenarios: { label: 'Most scenarios', range: scenarioCount },
  maxNodes: {
    label: 'Most nodes',
    range: ({ count, periods }) => [periods, Math.min(count, 8) * periods, Math.min(count, 100) * periods, 1],
  },
};
const CHOICES = {
  reduce: { sizes: ['count', 'relativeTolerance'], methods: ['auto', 'forward', 'backward', 'sample'] },
  tree: { sizes: ['relativeTolerance', 'maxScenarios', 'maxNodes'], methods: ['forward', 'backward'] },
};
const OPTIONS = ['method', 'refine', 'branchEvery', 'tight', 'metric', 'order', 'norm', 'scale'];

export class TaskPanel {
  private readonly form = byId<HTMLFormElement>('task-form');
  private readonly errors = new ErrorBox(byId('task-error'), this.form);
  private readonly by = fieldOf<HTMLSelectElement>(this.form, 'by');
  private readonly amount = fieldOf(this.form, 'amount');
  private readonly slider = byId<HTMLInputElement>('slider');
  private set!: ScenarioSet;
  private warning = '';

  constructor(onChange: () => void) {
    this.form.onsubmit = (event): void => event.preventDefault();
    this.form.oninput = ({ target }): void => {
      if (target === this.slider) this.amount.value = this.slider.value;
      else if (target === this.amount) this.slider.value = this.amount.value;
      else if (target === this.by) this.resetAmount();
      else if ((target as HTMLInputElement).name === 'task') this.switchTask();
      onChange();
    };
  }

  get task(): Task {
    const amount = this.amount.value === '' ? '' : Number(this.amount.value);
    return {
      command: this.command,
      options: { [this.by.value]: amount, ...valuesOf(this.form, OPTIONS, ['branchEvery', 'order']) },
    };
  }

  /** Shows the panel for this data, or hides it. New data starts from the default size. */
  offer(set: ScenarioSet | undefined, fresh: boolean): void {
    byId('task').hidden = !set;
    if (!set) return;
    const resized = fresh || set.count !== this.set?.count || set.periods !== this.set.periods;
    this.set = set;
    this.warning = spreadWarning(set) ?? '';
    if (resized) this.switchTask();
  }

  showError(message?: string): void {
    byId('task-warning').textContent = fieldOf(this.form, 'scale').value ? '' : inPageWords(this.warning);
    if (message) this.errors.show(message, { [this.by.value]: 'amount' });
    else this.errors.clear();
  }

  private get command(): Task['command'] {
    return fieldOf(this.form, 'task').value as Task['command'];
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
      label.hidden = label.dataset.task !== this.command;
    }
    this.resetAmount();
  }

  private resetAmount(): void {
    const { label, range } = SIZES[this.by.value];
    const [min, start, max, step] = range(this.set).map(String);
    byId('amount-name').textContent = this.slider.ariaLabel = label;
    Object.assign(this.slider, { min, max, step, value: start });
    Object.assign(this.amount, { min, step, value: start });
  }
}
