// Scenarios that are fitted to a tail have its probability and its mean, but not its shape.
import { averseTerms, type RiskMeasure } from '../../core/risk-option.js';

/** `subject` names whose CVaR it is, if not the model's. */
export function fittedToLevel(level: number, subject = ''): string {
  return `The scenarios are fitted to the CVaR${subject && ` of ${subject}`} at level ${level}. They are not made for a higher level, where they may understate the risk.`;
}

export function levelWarnings(risk: RiskMeasure | undefined): string[] {
  const levels = averseTerms(risk).map(({ level }) => level);
  return levels.length > 0 ? [fittedToLevel(Math.max(...levels))] : [];
}
