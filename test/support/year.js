import { scenarios } from 'fantree';
import { randomWalk } from 'fantree/samplers';
import { range } from './helpers.js';

/** A synthetic year of load in MW, and of wind and solar per MW built, with dates and hours as labels. */
export function energyYear({ days = 365, seed = 1 } = {}) {
  const walk = randomWalk({ count: 1, periods: 24 * days, seed }).values;
  let weather = 0;
  const paths = range(days).map((day) =>
    range(24).map((hour) => {
      const at = 24 * day + hour;
      weather = 0.98 * weather + 0.2 * (walk[at] - (walk[at - 1] ?? 0));
      const winter = Math.cos((2 * Math.PI * day) / 365);
      const daylight = Math.max(0, -Math.cos((2 * Math.PI * hour) / 24) - 0.1 - 0.3 * winter);
      const wind = 1 / (1 + Math.exp(1 - 1.5 * weather - 0.5 * winter));
      return [
        420 + 60 * winter + 90 * Math.sin((Math.PI * hour) / 24) - 8 * weather,
        wind,
        0.7 * daylight * (1 - wind / 2),
      ];
    }),
  );
  return scenarios(paths, {
    labels: range(days).map((day) => new Date(Date.UTC(2025, 0, 1 + day)).toISOString().slice(0, 10)),
    periodLabels: range(24).map((hour) => `${String(hour).padStart(2, '0')}:00`),
    componentLabels: ['load', 'wind', 'solar'],
  });
}

/** That year as a table over time. */
export function yearCsv({ values, labels, periodLabels }) {
  const rows = range(values.length / 3).map(
    (row) => `${labels[Math.floor(row / 24)]} ${periodLabels[row % 24]},${values.subarray(3 * row, 3 * row + 3)}`,
  );
  return `time,load,wind,solar\n${rows.join('\n')}\n`;
}
