// Vitest runs this before the tests, which use the built package. So an edit needs no build by hand.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

function build() {
  const script = fileURLToPath(new URL('../../scripts/build.js', import.meta.url));
  execFileSync(process.execPath, [script, '--for-tests'], { stdio: 'inherit' });
}

export default function setup(project) {
  build();
  project.onTestsRerun(build);
}
