// Turns measurements into the rows of a table: what, measured, target, verdict.

export const digits = (value, count = 3) =>
  Number(value.toPrecision(count)).toLocaleString('en-US', { maximumFractionDigits: 12 });
export const percent = (share, count = 2) => `${digits(100 * share, count)}%`;

export function cost({ seconds, megabytes }) {
  return (
    (seconds < 1 ? `${digits(1000 * seconds)} ms` : `${digits(seconds)} s`) +
    (megabytes ? `, ${Math.round(megabytes)} MB` : '')
  );
}

const verdict = (met) => (met ? 'met' : '**missed**');

export const atLeast = (what, value, target, show = (x) => `${digits(x)}×`) => [
  what,
  show(value),
  `≥ ${show(target)}`,
  verdict(value >= target),
];
export const atMost = (what, value, target, show = (x) => `${digits(x)}×`) => [
  what,
  show(value),
  `≤ ${show(target)}`,
  verdict(value <= target),
];
export const memory = (what, { megabytes }, target) =>
  atMost(what, megabytes, target, (x) => `${Math.round(x).toLocaleString('en-US')} MB`);
export const info = (what, text) => [what, text, '', ''];

/** The rows for a peer, or a note that it is not installed. */
export const against = (name, peer, rows) =>
  peer.missing ? [info(name, `skipped: install ${peer.missing}`)] : [info(name, cost(peer)), ...rows()];

export function table(head, rows) {
  return [head, head.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n');
}

/** Targets are for the console. The manual gets the same tables without their last two columns. */
export function withoutTargets(text) {
  return text.replace(/^\|.*\| target \|.*(\n\|.*)*/gm, (rows) => rows.replace(/( [^|\n]*\|){2}$/gm, ''));
}

export const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(values.length - 1) >> 1] + sorted[values.length >> 1]) / 2;
}
