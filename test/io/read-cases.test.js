import { readFileSync } from 'node:fs';
import { inspect, read } from 'fantree/io';
import { expect, it } from 'vitest';
import { expectClose, sum } from '../support/helpers.js';
import { describeShared, sharedPath } from '../support/shared.js';

describeShared('the kinds of files that planners have', () => {
  const cases = ['files', 'more-files', 'further-files'].flatMap((folder) =>
    JSON.parse(readFileSync(sharedPath(`cases/${folder}/cases.json`))).map((own) => ({ ...own, folder })),
  );
  for (const { folder, file, options, kind, expect: wanted } of cases) {
    it(`${file}: ${kind}`, async () => {
      const bytes = readFileSync(sharedPath(`cases/${folder}/${file}`));
      const inspection = await inspect(bytes, options);
      for (const name of wanted.errorNames ?? []) expect(inspection.error?.message).toContain(name);
      if (wanted.errorNames) return;
      const { scenarios } = await read(bytes, options);
      const { count, periods, dimension, firstValues, probabilities = [] } = wanted;
      expect(inspection.shape).toEqual({ count, periods, dimension });
      expectClose([...scenarios.values.subarray(0, 4), sum(scenarios.values)], [...firstValues, wanted.sum]);
      expectClose(scenarios.probabilities.subarray(0, probabilities.length), probabilities);
      expect((await read(bytes, inspection.options)).scenarios, 'with the pinned options').toEqual(scenarios);
    });
  }
});
