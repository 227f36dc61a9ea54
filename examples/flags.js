import { writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';

const { values } = parseArgs({ options: { small: { type: 'boolean' }, plot: { type: 'string' } } });

/** --small runs an example on little data. */
export const { small } = values;

/** --plot FILE saves its picture. */
export function savePicture(svg) {
  if (values.plot) writeFileSync(values.plot, svg);
}
