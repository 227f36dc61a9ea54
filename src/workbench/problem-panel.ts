// Steps 2 and 3 for a problem in SMPS: how small to make it, and the decision with its proof.
import type { Progress } from '../core/types.js';
import { decisionFigures } from '../frontend/decision.js';
import type { Figure } from '../frontend/figures.js';
import { commandLine } from '../frontend/flags.js';
import { figure } from '../frontend/summary.js';
import { plotConvergence } from '../plot/convergence.js';
import type { Standing } from '../program/reduce-problem.js';
import { asArgument, CommandBox, stemOf } from './command-box.js';
import {
  byId,
  download,
  ErrorBox,
  fieldOf,
  fillTable,
  inPageWords,
  make,
  showFigures,
  showWarnings,
  valuesOf,
  widthIn,
} from './dom.js';
import type { LoadedProblem } from './loader.js';
import type { Solved, SolveRequest, SolverReply, SolveSettings } from './solver.js';

const SETTINGS = ['count', 'rounds', 'maxLoss', 'samples', 'timeLimit'];
const START = { count: 10, rounds: 10, maxLoss: 0.001, samples: 1000, timeLimit: 120 };
/** A problem with more scenarios starts from a sample, since every round prices them all. */
const MOST_PRICED = 10_000;

function smallerFigure({ smallerValue, outcome }: Solved): Figure[] {
  if (smallerValue === undefined) return [];
  const where = outcome.provenOn === 'sample' ? 'the sample' : 'all scenarios';
  const meaning = `What its own decision comes to on ${where}. The proof found a better one; more scenarios or rounds narrow the difference.`;
  return [{ name: 'Smaller problem', value: Number.isFinite(smallerValue) ? figure(smallerValue) : 'none', meaning }];
}

function solveInWorker(
  request: SolveRequest,
  signal: AbortSignal,
  listener: (reply: SolverReply) => void,
): Promise<Solved> {
  const worker = new Worker(new URL('solver.js', import.meta.url), { type: 'module' });
  return new Promise<Solved>((resolve, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason));
    worker.onerror = (): void => reject(new Error('The solver could not start, or ran out of memory.'));
    worker.onmessage = ({ data }: MessageEvent<SolverReply>): void => {
      if (data.solved) resolve(data.solved);
      else if (data.error !== undefined) reject(new Error(data.error));
      else if (!signal.aborted) listener(data);
    };
    worker.postMessage(request);
  }).finally(() => worker.terminate());
}

export class ProblemPanel {
  private readonly form = byId<HTMLFormElement>('problem-form');
  private readonly errors = new ErrorBox(byId('problem-error'), this.form);
  private readonly command = new CommandBox('problem-');
  private steps: Standing[] = [];

  constructor(onChange: () => void) {
    this.form.onsubmit = (event): void => event.preventDefault();
    this.form.onchange = onChange;
    addEventListener('resize', () => this.draw());
  }

  /** Shows the fields for this problem, or hides them. */
  offer(problem: LoadedProblem | undefined): void {
    this.form.hidden = !problem;
    this.errors.clear();
    this.clear();
    if (!problem) return;
    const { scenarioCount, stages } = problem;
    const samples = scenarioCount > MOST_PRICED ? START.samples : '';
    for (const [name, value] of Object.entries({ ...START, count: Math.min(START.count, scenarioCount), samples })) {
      fieldOf(this.form, name).value = String(value);
    }
    for (const name of ['rounds', 'maxLoss']) fieldOf(this.form, name).closest('label')!.hidden = stages !== 2;
    byId('no-proof').hidden = stages === 2;
  }

  clear(): void {
    byId('solution').hidden = true;
  }

  showError(message: string): void {
    this.errors.show(message);
    this.clear();
  }

  /** Solves in a worker, and draws each round as it ends. */
  async solve(
    files: File[],
    { names, stages }: LoadedProblem,
    signal: AbortSignal,
    onProgress: (progress: Progress) => void,
  ): Promise<void> {
    const { count, rounds, maxLoss, ...others } = valuesOf(this.form, SETTINGS, SETTINGS);
    const proof = stages === 2 && { rounds: rounds ?? START.rounds, maxLoss: maxLoss ?? START.maxLoss };
    const settings = { count: count ?? '', ...proof, ...others } as SolveSettings;
    const stem = `${stemOf(names.at(-1)!.replace(/\.gz$/i, ''))}-small`;
    this.start();
    const solved = await solveInWorker({ files, settings, list: `${stem}.smps` }, signal, ({ progress, standing }) => {
      if (progress) onProgress(progress);
      if (standing) this.addStep(standing);
    });
    this.show(solved);
    byId('save-problem').onclick = (): void => download(`${stem}.zip`, solved.archive);
    // Without rounds, `reduce` solves nothing that a time limit could end.
    const saving = { ...settings, timeLimit: proof ? settings.timeLimit : undefined, output: `${stem}.smps` };
    const paths = names.map(asArgument);
    this.command.show(`${commandLine(['solve', ...paths], settings)}\n${commandLine(['reduce', ...paths], saving)}`);
  }

  private start(): void {
    this.errors.clear();
    this.steps = [];
    for (const id of ['problem-figures', 'problem-warnings', 'problem-notes', 'convergence']) {
      byId(id).replaceChildren();
    }
    byId('solution').hidden = false;
    byId('solved').hidden = true;
  }

  private addStep(standing: Standing): void {
    this.steps.push(standing);
    const shown = (value = NaN): string => (Number.isFinite(value) ? figure(value) : 'none yet');
    showFigures(byId('problem-figures'), [
      { name: 'Best realised value so far', value: shown(standing.realisedValue) },
      { name: 'Proven bound so far', value: shown(standing.provenBound) },
    ]);
    this.draw();
  }

  private draw(): void {
    const box = byId('convergence');
    if (this.steps.length > 0) box.innerHTML = plotConvergence(this.steps, { width: widthIn(box) });
  }

  private show(solved: Solved): void {
    const { outcome } = solved;
    const { status, firstStage, verdict, notes, warnings, provenBound, sampleValue, realisedValue } = outcome;
    showWarnings(byId('problem-warnings'), status === 'optimal' ? warnings : [verdict, ...warnings]);
    const plainNotes = notes.filter((note) => !warnings.includes(note));
    byId('problem-notes').replaceChildren(...plainNotes.map((note) => make('li', inPageWords(note))));
    if (!firstStage) {
      this.steps = [];
      for (const id of ['problem-figures', 'convergence']) byId(id).replaceChildren();
      return;
    }
    const last = this.steps.at(-1);
    if (last && typeof provenBound === 'number') {
      const end = { realisedValue: sampleValue ?? realisedValue ?? undefined, provenBound, isRound: false };
      const isNews = end.provenBound !== last.provenBound || end.realisedValue !== last.realisedValue;
      if (isNews) this.addStep(end);
    }
    showFigures(byId('problem-figures'), [...decisionFigures(outcome), ...smallerFigure(solved)]);
    const rows = Object.entries(firstStage).map(([name, value]) => [name, figure(value)]);
    fillTable(byId('decision'), [['variable', 'value'], ...rows]);
    byId('solved').hidden = false;
  }
}
