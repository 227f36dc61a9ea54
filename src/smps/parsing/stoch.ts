// Reads the stoch file.
import { show } from '../../core/errors.js';
import { finite } from '../entries.js';
import { CORE, type Paths } from '../scenarios/paths.js';
import type { Change, Entry, Factor } from '../types.js';
import type { CoreFile } from './core.js';
import { countLines } from './count-lines.js';
import { FactorList } from './factors.js';
import type { Records, Sections } from './records.js';
import { IGNORED, References } from './references.js';
import { ScenarioList } from './scenarios.js';

const CHANGES: readonly string[] = ['REPLACE', 'ADD', 'MULTIPLY'];
const LAWS: readonly string[] = ['DISCRETE', 'NORMAL', 'UNIFORM', 'LOGNORM'];

/** Either factors, or paths with their names. */
export interface Stoch {
  entries: Entry[];
  factors: Factor[];
  paths?: Paths;
  labels?: string[];
}

class StochReader implements Sections {
  readonly headers = { STOCH: 99, NAME: 99, SCENARIOS: 2, INDEP: 2, BLOCKS: 2 };
  readonly references: References;
  readonly scenarios: ScenarioList;
  readonly factors: FactorList;
  private change: Change = 'REPLACE';
  private listed?: boolean;

  constructor(
    private readonly records: Records,
    private readonly file: CoreFile,
    periods: string[],
  ) {
    this.references = new References(records, file, periods);
    const lines = countLines(records.file.text);
    // The lines of a column that is named SC would pass for scenarios.
    const expected = file.columnOf.has('SC') ? 0 : lines.scenarios;
    if (lines.scenarios > 0) records.expect('scenarios', expected);
    else records.expect('records of INDEP and BLOCKS', lines.records);
    this.scenarios = new ScenarioList(records, this.references, file.core, {
      scenarios: expected,
      periods: periods.length,
    });
    this.factors = new FactorList(records, this.references, file.core);
  }

  open(section: string, given: string[]): void {
    if (section === 'STOCH' || section === 'NAME') return;
    this.listed ??= section === 'SCENARIOS';
    if (this.listed !== (section === 'SCENARIOS')) {
      throw this.records.fault('SCENARIOS together with INDEP or BLOCKS is not supported');
    }
    const words = given.map((word) => word.toUpperCase().replace(/^LOGNORMAL$/, 'LOGNORM'));
    const [law = 'DISCRETE', change = 'REPLACE'] = CHANGES.includes(words[0]) ? [words[1], words[0]] : words;
    const laws = section === 'INDEP' ? LAWS : ['DISCRETE'];
    if (!laws.includes(law)) {
      throw this.records.fault(`${section} ${law} is not supported. It may be ${laws.join(', ')}`);
    }
    if (!CHANGES.includes(change)) throw this.records.fault(`${show(change)} is none of ${CHANGES.join(', ')}`);
    this.change = change as Change;
    this.factors.beginSection(law as Factor['law'], this.change);
  }

  record(section: string, fields: string[]): void {
    const { references } = this;
    if (!this.listed) this.records.hold('records of INDEP and BLOCKS');
    if (section === 'INDEP') this.independent(fields);
    else if (section === 'SCENARIOS' && this.starts('SC', fields)) {
      this.scenarios.begin(references.withPeriodAt(fields, 4));
    } else if (section === 'BLOCKS' && this.starts('BL', fields)) {
      this.factors.beginOutcome(references.withPeriodAt(fields, 2));
    } else if (section === 'SCENARIOS' || section === 'BLOCKS') this.values(fields);
    else throw this.records.misshapen('SCENARIOS, INDEP or BLOCKS', fields);
  }

  /** A column may have the code's name. */
  private starts(code: string, fields: string[]): boolean {
    const { columnOf, rowOf } = this.file;
    if (fields[0].length !== 2 || fields[0].toUpperCase() !== code) return false;
    return !(columnOf.has(fields[0]) && rowOf.has(fields[1]) && fields.length % 2 === 1);
  }

  private values(fields: string[]): void {
    const { references } = this;
    if (references.isBound(fields)) {
      if (fields.length !== 4) throw this.records.misshapen('a bound type, a set, a column and a value', fields);
      return this.value(references.find(fields[0], fields[2], true), fields[3]);
    }
    if (fields.length !== 3 && fields.length !== 5) {
      throw this.records.misshapen('a column, and one or two rows with their values', fields);
    }
    for (let at = 1; at < fields.length; at += 2) this.value(references.find(fields[0], fields[at]), fields[at + 1]);
  }

  private value(entry: number, text: string): void {
    if (entry === IGNORED) return;
    if (this.listed) this.scenarios.change(entry, this.change, this.number(entry, text));
    else this.factors.addToOutcome(entry, this.number(entry, text));
  }

  /** The period may be left out. */
  private independent(given: string[]): void {
    const isBound = this.references.isBound(given);
    const fields = this.references.withPeriodAt(isBound ? [given[0], ...given.slice(2)] : given, 3);
    if (fields.length !== 4 && fields.length !== 5) {
      throw this.records.misshapen('a column, a row, a value, a period and a probability or second parameter', given);
    }
    const entry = this.references.find(fields[0], fields[1], isBound);
    if (entry === IGNORED) return;
    this.factors.addIndependent(
      entry,
      this.number(entry, fields[2]),
      fields.length > 4 ? fields[3] : undefined,
      fields.at(-1)!,
    );
  }

  private number(entry: number, text: string): number {
    const { kind } = this.references.entries[entry];
    return finite(this.records.number(text, kind === 'rhs' || kind === 'min' || kind === 'max'));
  }
}

export function readStoch(records: Records, file: CoreFile, periods: string[]): Stoch {
  const reader = new StochReader(records, file, periods);
  records.read(reader);
  const { scenarios, factors, references } = reader;
  if (scenarios.labels.length > 0) {
    return { ...scenarios.finish(periods.length), factors: [], labels: scenarios.labels };
  }
  if (references.entries.length > 0) return { entries: references.entries, factors: factors.finish() };
  if (!records.isComplete) {
    throw records.fault('the file ends without ENDATA and without any random entry, so it is cut short');
  }
  records.note('nothing is random, so the core is the only scenario');
  const paths = { parents: [CORE], branches: [1], probabilities: [1], values: new Float64Array(0) };
  return { entries: [], factors: [], paths };
}
