import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { pathWithFantree, ROOT, run, scratchFolder } from '../support/processes.js';
import { describeWith, describeWithPython, PYTHON } from '../support/tools.js';

const cwd = scratchFolder();
symlinkSync(join(ROOT, 'examples'), join(cwd, 'examples'));
const options = { cwd, env: { PATH: pathWithFantree(cwd) } };

describeWithPython('the recipes', () =>
  describeWith('cbc', 'in shell and Python', () => {
    it('run, and print what they say', async () => {
      const page = readFileSync(join(ROOT, 'docs/recipes.md'), 'utf8');
      const blocks = [...page.matchAll(/(?<!(?:Not run|Run once):\*\*\n\n)```(sh|python)\n(.*?)```/gs)];
      expect(blocks).toHaveLength(7);
      let last;
      for (const [, language, source] of blocks) {
        last = await (language === 'sh'
          ? run('bash', ['-eo', 'pipefail', '-c', source], options)
          : run(PYTHON, ['-c', source], options));
        expect(last.code, source + last.stderr).toBe(0);
        if (language === 'python') expect(last.stdout).toBe(/^print.* # (.*\n)/m.exec(source)[1]);
      }
      const { value } = JSON.parse((await run('./fantree', ['solve', 'small/grid.smps', '--json'], options)).stdout);
      expect(Number(/Optimal objective (\S+)/.exec(last.stdout)[1])).toBeCloseTo(value, 3);
    });
  }),
);
