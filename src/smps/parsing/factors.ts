// The INDEP and BLOCKS sections: random entries, alone or in blocks, that are independent of each other.
import { show } from '../../core/errors.js';
import { valueOf } from '../entries.js';
import { checkScenarios } from '../limits.js';
import type { Change, Core, Factor } from '../types.js';
import { normalise, probabilityOf } from './probabilities.js';
import type { Records } from './records.js';
import type { References } from './references.js';
import { REPEATED } from './scenarios.js';

/** A factor while it is read. Each outcome has only the entries that it lists. */
interface Draft extends Omit<Factor, 'entries' | 'values'> {
  what: string;
  line: number;
  outcomes: Map<number, number>[];
  parameters: number[];
}

export class FactorList {
  private readonly drafts: Draft[] = [];
  /** Of the current section: by block, or by entry. */
  private open = new Map<string | number, Draft>();
  private block?: Draft;
  private change: Change = 'REPLACE';
  private law: Factor['law'] = 'DISCRETE';
  /** By entry, the last factor that changes it. */
  private readonly owners = new Map<number, Draft>();

  constructor(
    private readonly records: Records,
    private readonly references: References,
    private readonly core: Core,
  ) {}

  beginSection(law: Factor['law'], change: Change): void {
    this.law = law;
    this.change = change;
    this.open = new Map();
    this.block = undefined;
  }

  beginOutcome(fields: string[]): void {
    if (fields.length !== 4) throw this.records.misshapen('BL, a block, its period and a probability', fields);
    const [, name, period, probability] = fields;
    this.block = this.draftOf(name, `the block ${show(name)}`, Math.max(this.references.period(period), 1));
    this.block.probabilities.push(probabilityOf(this.records, probability));
    this.block.outcomes.push(new Map());
  }

  addToOutcome(entry: number, value: number): void {
    if (!this.block) throw this.records.fault('a value comes before the first BL');
    const outcome = this.block.outcomes.at(-1)!;
    if (this.change === 'REPLACE' && outcome.get(entry) === value) return this.records.note(REPEATED);
    if (outcome.has(entry)) throw this.records.fault(`the outcome has two values for ${this.references.label(entry)}`);
    this.claim(entry, this.block);
    outcome.set(entry, value);
  }

  /** `last` is a probability, or a law's second parameter. */
  addIndependent(entry: number, value: number, period: string | undefined, last: string): void {
    const { records, references, law } = this;
    const own = references.entries[entry].period;
    const draft = this.draftOf(
      entry,
      references.label(entry),
      (period !== undefined && references.period(period)) || own,
    );
    this.claim(entry, draft);
    draft.outcomes.push(new Map([[entry, value]]));
    if (law === 'DISCRETE') return void draft.probabilities.push(probabilityOf(records, last));
    if (draft.outcomes.length > 1) throw records.fault(`${draft.what} has two distributions`);
    draft.parameters = [value, records.number(last)];
    if (draft.parameters[1] < (law === 'UNIFORM' ? value : 0)) {
      throw records.fault(
        law === 'UNIFORM' ? `the upper end ${last} is below the lower one` : `the variance ${last} is below 0`,
      );
    }
  }

  finish(): Factor[] {
    return this.drafts.map(({ what, line, outcomes, parameters, ...factor }) => {
      const entries = [...new Set(outcomes.flatMap((outcome) => [...outcome.keys()]))];
      if (factor.law !== 'DISCRETE') return { ...factor, entries, values: parameters };
      normalise(this.records, factor.probabilities, what, line);
      checkScenarios(outcomes.length, 1, entries.length);
      // Later outcomes list only what differs from the first, and what that lacks stays as in the core.
      const first = entries.map((entry) => outcomes[0].get(entry) ?? this.neutral(factor.change, entry));
      const values = outcomes.flatMap((outcome) => entries.map((entry, at) => outcome.get(entry) ?? first[at]));
      return { ...factor, entries, values };
    });
  }

  private neutral(change: Change, entry: number): number {
    if (change === 'REPLACE') return valueOf(this.core, this.references.entries[entry]);
    return change === 'ADD' ? 0 : 1;
  }

  private draftOf(key: string | number, what: string, period: number): Draft {
    const { change, law, records } = this;
    let draft = this.open.get(key);
    if (!draft) {
      draft = { what, line: records.line, period, change, law, outcomes: [], probabilities: [], parameters: [] };
      this.open.set(key, draft);
      this.drafts.push(draft);
    }
    if (draft.period !== period) throw records.fault(`${what} has outcomes in two periods`);
    return draft;
  }

  /** Several factors may add to an entry or multiply it, in the order of the file. */
  private claim(entry: number, draft: Draft): void {
    const { records, references, owners } = this;
    const { period } = references.entries[entry];
    if (period === 0) throw records.fault(`${references.label(entry)} is of the first period, which cannot be random`);
    if (period < draft.period) {
      throw records.fault(`${references.label(entry)} is needed before the period in which it is drawn`);
    }
    const owner = owners.get(entry) ?? draft;
    if (owner !== draft && draft.change === 'REPLACE') {
      throw records.fault(`${references.label(entry)} is already random, from line ${owner.line} on`);
    }
    owners.set(entry, draft);
  }
}
