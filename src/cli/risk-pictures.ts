// `--plot-costs` and `--plot-trade-off`.
import { conflict } from '../core/options.js';
import type { RiskFigures } from '../core/risk-figures.js';
import { figure } from '../frontend/summary.js';
import { plotCosts, plotTradeOff } from '../plot/risk.js';
import { tradeOffFor, type SolveAt } from '../workflow/trade-off.js';
import type { Flags } from './arguments.js';
import { checkPlotName, type Pieces } from './output.js';
import { say, sayTable, warn } from './terminal.js';

const PICTURE_FLAGS = ['plotCosts', 'plotTradeOff'];

export function riskPictureTargets(flags: Flags): (string | undefined)[] {
  return PICTURE_FLAGS.map((name) => flags[name] as string | undefined);
}

export function checkRiskPictures(flags: Flags): void {
  const wanted = PICTURE_FLAGS.find((name) => flags[name] !== undefined);
  if (wanted && !flags.risk) {
    throw conflict(`\`${wanted}\` needs \`riskLevel\`. With \`riskWeight\` 0 it changes no decision.`);
  }
  riskPictureTargets(flags).forEach(checkPlotName);
}

/** The files that the flags ask for. */
export async function riskPictures(
  flags: Flags,
  figures: RiskFigures | undefined,
  solveAt: SolveAt,
): Promise<[string, Pieces][]> {
  const [ofCosts, ofTradeOff] = riskPictureTargets(flags);
  if (!ofCosts && !ofTradeOff) return [];
  if (!figures || !Number.isFinite(figures.mean)) {
    warn('No decision with a finite value in all scenarios was priced, so there is no picture of its risk.');
    return [];
  }
  const files: [string, Pieces][] = ofCosts ? [[ofCosts, [plotCosts(figures)]]] : [];
  if (!ofTradeOff) return files;
  const results = await tradeOffFor(figures, solveAt, say);
  const rows = results.map(({ tails, mean, cvar }) => [tails[0].weight, mean, cvar].map((value) => figure(value)));
  sayTable([['weight', 'mean', 'CVaR'], ...rows]);
  return [...files, [ofTradeOff, [plotTradeOff(results)]]];
}
