// The SCENARIOS section: each scenario lists what it changes in its parent.
import { show } from '../../core/errors.js';
import { changed, setValue, valueOf } from '../entries.js';
import { checkScenarios } from '../limits.js';
import { CORE, type Paths } from '../scenarios/paths.js';
import type { Change, Core, Entry } from '../types.js';
import { normalise, probabilityOf } from './probabilities.js';
import type { Records } from './records.js';
import type { References } from './references.js';

export const REPEATED = 'a value that is given twice alike counts once';

export class ScenarioList {
  readonly labels: string[] = [];
  private readonly indexOf = new Map<string, number>();
  private readonly paths = { parents: [] as number[], branches: [] as number[], probabilities: [] as number[] };
  private readonly lines: number[] = [];
  /** Where each scenario's changes start. */
  private readonly starts: number[] = [];
  private readonly changes = { entries: [] as number[], values: [] as number[] };
  /** By entry, the last scenario that changed it. */
  private readonly changedBy: number[] = [];

  constructor(
    private readonly records: Records,
    private readonly references: References,
    private readonly core: Core,
    /** As far as it is known before reading. */
    private readonly size: { scenarios: number; periods: number },
  ) {}

  /** SCIP allows a further field, a bound on the scenario's value, which does not bear on the problem. */
  begin(fields: string[]): void {
    const { records, labels, paths } = this;
    if (fields.length !== 5 && fields.length !== 6) {
      throw records.misshapen('SC, a name, its parent, its probability and the period at which it branches', fields);
    }
    records.hold('scenarios');
    const [, name, parentName, probability, period] = fields;
    const parent = this.indexOf.get(parentName) ?? (/^(['"]?)ROOT\1$/i.test(parentName) ? CORE : undefined);
    if (parent === undefined) {
      throw records.fault(`the parent ${show(parentName)} is neither ROOT nor an earlier scenario`);
    }
    if (this.indexOf.has(name)) throw records.fault(`there are two scenarios named ${show(name)}`);
    this.indexOf.set(name, labels.push(name) - 1);
    paths.parents.push(parent);
    paths.probabilities.push(probabilityOf(records, probability));
    // All scenarios share the first period, though files often let them start there.
    paths.branches.push(Math.max(this.references.period(period), 1));
    this.lines.push(records.line);
    this.starts.push(this.changes.entries.length);
  }

  /** `ADD` and `MULTIPLY` apply to the core's value, not to the parent's. */
  change(entry: number, change: Change, value: number): void {
    const scenario = this.labels.length - 1;
    if (scenario < 0) throw this.records.fault('a value comes before the first SC');
    if (this.changedBy[entry] === undefined) {
      checkScenarios(this.size.scenarios, this.size.periods, this.references.entries.length, 'at least ');
    }
    if (this.changedBy[entry] === scenario) {
      if (change === 'REPLACE' && this.changes.values[this.changes.entries.lastIndexOf(entry)] === value) {
        return this.records.note(REPEATED);
      }
      throw this.records.fault(`the scenario has two values for ${this.references.label(entry)}`);
    }
    this.changedBy[entry] = scenario;
    this.changes.entries.push(entry);
    this.changes.values.push(
      change === 'REPLACE' ? value : changed(change, valueOf(this.core, this.references.entries[entry]), value),
    );
  }

  /** Values of the first period, on which all must agree, move to the core. The entries left are those of the paths. */
  finish(periods: number): { entries: Entry[]; paths: Paths } {
    const { labels, paths, references, core } = this;
    const all = references.entries;
    normalise(this.records, paths.probabilities, 'the scenarios', this.lines[0]);
    checkScenarios(labels.length, periods, all.length);
    const values = this.inherit();
    all.forEach((entry, index) => entry.period === 0 && setValue(core, entry, values[index]));
    const entries = all.filter(({ period }) => period > 0);
    const later = entries.length === all.length ? values : values.filter((_, at) => all[at % all.length].period > 0);
    return { entries, paths: { ...paths, values: later } };
  }

  private inherit(): Float64Array {
    const { labels, paths, changes, starts, references } = this;
    const { entries } = references;
    const width = entries.length;
    const original = Float64Array.from(entries, (entry) => valueOf(this.core, entry));
    const values = new Float64Array(labels.length * width);
    const first = [...entries.keys()].filter((entry) => entries[entry].period === 0);
    paths.parents.forEach((parent, scenario) => {
      const row = scenario * width;
      if (parent === CORE) values.set(original, row);
      else values.copyWithin(row, parent * width, (parent + 1) * width);
      for (let at = starts[scenario]; at < (starts[scenario + 1] ?? changes.entries.length); at++) {
        const entry = changes.entries[at];
        const { period } = entries[entry];
        const common = values[period === 0 ? entry : row + entry];
        if (period < paths.branches[scenario] && common !== changes.values[at] && (period > 0 || scenario > 0)) {
          const shared =
            period > 0 ? 'a period that it shares with its parent' : 'the first period, which all scenarios share';
          throw this.records.fault(
            `${show(labels[scenario])} changes ${references.label(entry)}, of ${shared}`,
            this.lines[scenario],
          );
        }
        values[row + entry] = changes.values[at];
      }
      const lacking = parent === CORE ? first.find((entry) => values[row + entry] !== values[entry]) : undefined;
      if (lacking === undefined) return;
      throw this.records.fault(
        `${show(labels[scenario])} lacks the first scenario's ${references.label(lacking)}, although all share the first period`,
        this.lines[scenario],
      );
    });
    return values;
  }
}
