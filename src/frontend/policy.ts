// The figures of a policy, and of its run on paths.
import { counted, grouped } from '../core/errors.js';
import { isAverse } from '../core/risk-option.js';
import type { MspFiles, MspProblem } from '../msp/types.js';
import type { PolicyRun } from '../program/policy/run.js';
import { PROVEN_ON } from '../program/policy/verdict.js';
import type { PolicyOutcome } from '../workflow/solve-by-policy.js';
import { lossFigure } from './decision.js';
import type { Figure } from './figures.js';
import { tailFigures } from './risk.js';
import { figure } from './summary.js';

function interval(ends: (number | null)[]): string {
  return ends.map((end) => (end === null ? 'no limit' : figure(end))).join(' to ');
}

function valueWith(value: number, ends: [number, number] | undefined): string {
  return figure(value) + (ends?.every(Number.isFinite) ? ` (95% confidence interval ${interval(ends)})` : '');
}

export function policyFigures(outcome: PolicyOutcome): Figure[] {
  const {
    realisedStatus,
    realisedValue,
    confidenceInterval,
    simulations,
    provenBound,
    provenLoss,
    provenGap,
    provenInterval,
    provenOn,
  } = outcome;
  const where = PROVEN_ON[provenOn];
  const caveat = provenOn === 'all' ? '' : ' Real paths may differ: run the policy on some that it has not seen.';
  const pathsOf = (drawn: number | undefined): string =>
    `${drawn === undefined ? 'all paths' : counted(drawn, 'drawn path')} of ${provenOn === 'all' ? 'the problem' : where}`;
  // With a risk measure, paths may be drawn for the tail although the value is exact.
  const drawn = provenGap === null ? simulations : undefined;
  const measure = isAverse(outcome.risk) ? ' in the nested measure' : '';
  const figures: (Figure | false | undefined)[] = [
    realisedStatus === 'infeasible' && {
      name: 'Realised value',
      value: 'none',
      meaning: `The policy is infeasible on some paths of ${where}.`,
    },
    realisedValue !== null && {
      name: 'Realised value',
      value: valueWith(realisedValue, drawn === undefined ? undefined : confidenceInterval),
      meaning: `What the policy comes to${measure} on ${pathsOf(drawn)}.${caveat}`,
    },
    provenGap !== null &&
      lossFigure(provenLoss, provenGap, `The most that the policy loses against the best one on ${where}`),
    provenBound !== null && {
      name: 'Proven bound',
      value: figure(provenBound),
      meaning: `No policy does better than this${measure} on ${where}.`,
    },
    provenInterval && {
      name: 'Proven interval',
      value: interval(provenInterval),
      meaning: `The optimum on ${where} lies here.`,
    },
    ...tailFigures(outcome, pathsOf(simulations)),
  ];
  return figures.filter((own) => own !== false && own !== undefined);
}

export function runFigures(run: PolicyRun): Figure[] {
  const { value, confidenceInterval, count, periods } = run;
  if (!Number.isFinite(value)) return [{ name: 'Value', value: 'none', meaning: 'Some paths became infeasible.' }];
  const meaning = `What the policy comes to over ${counted(periods, 'period')}, ${count > 1 ? `in the mean of these ${grouped(count)} paths` : 'on this path'}.`;
  // The value is the mean, which need not be shown twice.
  return [{ name: 'Value', value: valueWith(value, confidenceInterval), meaning }, ...tailFigures(run, '').slice(1)];
}

export function describeMsp({ periods, msp }: MspProblem): string {
  const sizes = [
    counted(periods, 'stage'),
    counted(msp.nodes.stage.length, 'node'),
    counted(msp.variables.length, 'variable'),
  ];
  return `${sizes.join(', ')} and ${counted(msp.constraints.length, 'constraint')}`;
}

const MSP_ENDING = /\.(problem|lattice)\.json(\.gz)?$/i;

/** The role that a file's name gives it in MSPFormat, and the name before that ending. */
export function mspPartsOf(name: string): { role: keyof MspFiles; stem: string } | undefined {
  const found = MSP_ENDING.exec(name);
  return found ? { role: found[1].toLowerCase() as keyof MspFiles, stem: name.slice(0, found.index) } : undefined;
}

/** Two JSON files as the problem and the lattice: by their names, or else in this order. */
export function asMspPair<File extends { name: string }>(files: File[]): Record<keyof MspFiles, File> | undefined {
  if (files.length !== 2 || !files.every(({ name }) => /\.json(\.gz)?$/i.test(name))) return undefined;
  const isTurned = /lattice\.json/i.test(files[0].name) || /problem\.json/i.test(files[1].name);
  return { problem: files[Number(isTurned)], lattice: files[Number(!isTurned)] };
}
