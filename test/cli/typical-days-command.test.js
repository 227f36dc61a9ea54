import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { compareExpanded, expand, reduce, segment } from 'fantree';
import { read, write } from 'fantree/io';
import { describe, expect, it } from 'vitest';
import { fantree, scratchFolder } from '../support/processes.js';
import { energyYear, yearCsv } from '../support/year.js';

const cwd = scratchFolder();
const year = energyYear({ days: 40 });
writeFileSync(join(cwd, 'year.csv'), yearCsv(year));
const command = (line) => fantree(line.split(' '), { cwd });
const text = (name) => readFileSync(join(cwd, name), 'utf8');

describe.concurrent('typical days on the command line', () => {
  it('writes durations beside the weights, and the year with its times', async () => {
    const days = reduce(year, { count: 4, segments: 6, scale: 'std', matchDuration: true });
    const reducing = 'reduce year.csv --period day --count 4 --segments 6 --scale std --match-duration';
    const { stdout, stderr } = await command(`${reducing} --expand all.csv --report`);
    expect(stdout).toBe(write(days));
    expect(stdout).toMatch(/^scenario,period,duration,probability,load,wind,solar\n2025-/);
    expect(stderr).toContain(
      compareExpanded(year, days)[0]
        .rmse.toPrecision(4)
        .replace(/\.?0+$/, ''),
    );
    expect(text('all.csv')).toBe(yearCsv(expand(days)));
    await command(`${reducing} -o days.json`);
    const rows = days.scenarios.labels
      .toSorted()
      .flatMap((day) => [0, 1, 2, 3, 4, 5].map((t) => `${day},${t},${day.slice(-2)}`));
    writeFileSync(join(cwd, 'dispatch.csv'), `scenario,period,gas\n${rows.join('\n')}\n`);
    const lines = (await command('expand days.json dispatch.csv')).stdout.split('\n');
    expect(lines[0]).toBe('time,gas');
    expect(lines[1 + 24 * 39]).toBe(`2025-02-09 00:00,${Number(year.labels[days.assignment[39]].slice(-2))}`);
  });

  it('keeps the times of weeks in the JSON', async () => {
    await command('reduce year.csv --period week --count 2 --scale std --contiguous -o weeks.json');
    const lines = (await command('expand weeks.json')).stdout.trim().split('\n');
    expect([lines[1], lines.at(-1)].map((line) => line.slice(0, 16))).toEqual(['2025-01-06 00:00', '2025-02-09 23:00']);
  });

  it('segments a whole history, and other commands read that in full length', async () => {
    await command('segment year.csv --period 960 --count 50 --scale std -o steps.csv');
    const whole = { ...year, count: 1, periods: 960, probabilities: [1], labels: undefined, periodLabels: undefined };
    expect((await read(text('steps.csv'))).durations).toEqual(segment(whole, { count: 50, scale: 'std' }).durations);
    expect((await command('reduce steps.csv --count 1')).stderr).toMatch(/Read 1 scenario × 960 periods/);
  });

  it('shows the trade-off of a budget, and draws a calendar', async () => {
    const { stderr } = await command(
      'reduce year.csv --period day --time-steps 12 --trade-off --scale std --plot days.svg --plot-kind calendar',
    );
    expect(stderr.match(/^\d+ +\d+ +\d+ +[\d.]+/gm)).toHaveLength(6);
    expect(stderr.match(/best$/gm)).toHaveLength(1);
    expect(text('days.svg')).toMatch(/>Mon<.*>Feb</s);
  });

  it('refuses to expand what has no assignment', async () => {
    expect(await command('expand year.csv')).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/only JSON holds that/),
    });
  });
});
