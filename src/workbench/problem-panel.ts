// Steps 2 and 3 for a problem: how to solve it, and the decision with its proof.
import type { RiskMeasure } from '../core/risk-option.js';
import type { Progress } from '../core/types.js';
import { decisionFigures } from '../frontend/decision.js';
import type { Figure } from '../frontend/figures.js';
import { commandLine } from '../frontend/flags.js';
import { mspPartsOf, policyFigures } from '../frontend/policy.js';
import { fileNameOf } from '../frontend/smps-names.js';
import { figure } from '../frontend/summary.js';
import { labelField } from '../io/cells/own-table.js';
import { plotConvergence } from '../plot/convergence.js';
import { plotTraining } from '../plot/policy.js';
import type { Iteration } from '../program/policy/types.js';
import type { Standing } from '../program/reduce-problem.js';
import type { PolicyOutcome } from '../workflow/solve-by-policy.js';
import { asArgument, CommandBox, stemOf } from './command-box.js';
import {
  byId,
  download,
  ErrorBox,
  fieldOf,
  fillTable,
  inPageWords,
  listsOf,
  make,
  showFigures,
  showWarnings,
  valuesOf,
  widthIn,
} from './dom.js';
import type { LoadedProblem } from './loader.js';
import type { Solved, SolveRequest, SolverReply, SolveSettings, Trained } from './solver.js';

const SETTINGS = ['count', 'rounds', 'maxLoss', 'maxGap', 'samples', 'timeLimit'];
const RISK_SETTINGS = ['riskLevel', 'riskWeight'];
const SWITCHES = ['plotTradeOff', 'valueOfInformation'];
const START = { count: 10, rounds: 10, maxLoss: 0.001, samples: 1000, timeLimit: 120 };
/** A problem with more scenarios starts from a sample, since every round prices them all. */
const MOST_PRICED = 10_000;
/** Iterations may come faster than a picture can be drawn. */
const REDRAW_MS = 200;

function smallerFigure({ smallerValue, outcome }: Solved): Figure[] {
  if (smallerValue === undefined) return [];
  const where = outcome.provenOn === 'sample' ? 'the sample' : 'all scenarios';
  const meaning = `The smaller problem gives a worse decision than the one shown. This is its value on ${where}. More scenarios or rounds narrow the difference.`;
  return [{ name: 'Smaller problem', value: Number.isFinite(smallerValue) ? figure(smallerValue) : 'none', meaning }];
}

function solveInWorker(
  request: SolveRequest,
  signal: AbortSignal,
  listener: (reply: SolverReply) => void,
): Promise<SolverReply> {
  const worker = new Worker(new URL('solver.js', import.meta.url), { type: 'module' });
  return new Promise<SolverReply>((resolve, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason));
    worker.onerror = (): void => reject(new Error('The solver could not start, or ran out of memory.'));
    worker.onmessage = ({ data }: MessageEvent<SolverReply>): void => {
      if (data.solved || data.trained) resolve(data);
      else if (data.error !== undefined) reject(new Error(data.error));
      else if (!signal.aborted) listener(data);
    };
    worker.postMessage(request);
  }).finally(() => worker.terminate());
}

function showRemarks(
  { verdict, notes, warnings }: Pick<PolicyOutcome, 'verdict' | 'notes' | 'warnings'>,
  warnsOfVerdict: boolean,
): void {
  showWarnings(byId('problem-warnings'), warnsOfVerdict ? [verdict, ...warnings] : warnings);
  const plainNotes = notes.filter((note) => !warnings.includes(note));
  byId('problem-notes').replaceChildren(...plainNotes.map((note) => make('li', inPageWords(note))));
}

function showDecision(firstStage: Record<string, number>, stem: string): void {
  const lines = Object.entries(firstStage).map(([name, value]) => `${labelField(name)},${value}\n`);
  byId('save-decision').onclick = (): void => download(`${stem}-decision.csv`, ['variable,value\n', ...lines]);
  const rows = Object.entries(firstStage).map(([name, value]) => [name, figure(value)]);
  fillTable(byId('decision'), [['variable', 'value'], ...rows]);
  for (const id of ['solved', 'after-solved']) byId(id).hidden = false;
}

export class ProblemPanel {
  private readonly form = byId<HTMLFormElement>('problem-form');
  private readonly errors = new ErrorBox(byId('problem-error'), this.form);
  private problem?: LoadedProblem;
  private readonly command = new CommandBox('problem-');
  private steps: Standing[] = [];
  private history: Iteration[] = [];
  private risk?: RiskMeasure;
  private drawnAt = 0;
  /** What the downloads are named after. */
  private name = '';

  constructor(onChange: () => void) {
    this.form.onsubmit = (event): void => event.preventDefault();
    this.form.onchange = (): void => {
      this.showFields();
      onChange();
    };
    addEventListener('resize', () => this.draw());
  }

  /** Shows the fields for this problem, or hides them. */
  offer(problem: LoadedProblem | undefined): void {
    this.form.hidden = !problem;
    this.errors.clear();
    this.clear();
    this.problem = problem;
    if (!problem) return;
    const { scenarioCount = 0 } = problem;
    const samples = this.hasRounds && scenarioCount > MOST_PRICED ? START.samples : '';
    const count = this.hasRounds ? Math.min(START.count, scenarioCount) : '';
    for (const [name, value] of Object.entries({ ...START, count, samples, maxGap: '' })) {
      fieldOf(this.form, name).value = String(value);
    }
    for (const name of [...RISK_SETTINGS, ...SWITCHES]) fieldOf(this.form, name).value = '';
    this.showFields();
  }

  private get hasRounds(): boolean {
    return this.problem?.format === 'SMPS' && this.problem.stages === 2;
  }

  /** With more than two stages, a policy is trained unless the user asks for a smaller problem. */
  private get trainsPolicy(): boolean {
    return !this.hasRounds && fieldOf(this.form, 'count').value === '';
  }

  private get isOnSample(): boolean {
    return this.problem?.format === 'SMPS' && fieldOf(this.form, 'samples').value !== '';
  }

  private showFields(): void {
    const { hasRounds, trainsPolicy } = this;
    const isSmps = this.problem?.format === 'SMPS';
    const hasRisk = fieldOf(this.form, 'riskLevel').value.trim() !== '';
    const shown = {
      count: isSmps,
      samples: isSmps,
      rounds: hasRounds,
      maxLoss: hasRounds || trainsPolicy,
      maxGap: hasRounds || trainsPolicy,
      riskWeight: hasRisk,
      plotTradeOff: hasRisk,
      valueOfInformation: hasRounds,
    };
    for (const [name, isShown] of Object.entries(shown)) fieldOf(this.form, name).closest('label')!.hidden = !isShown;
    fieldOf(this.form, 'count').placeholder = hasRounds ? '' : 'all';
    byId('by-reduction').hidden = trainsPolicy;
    byId('by-reduction').textContent = this.isOnSample
      ? 'A sample is drawn, and solved on a few of its scenarios. The proof holds on that sample alone, and the decision is priced on a fresh one.'
      : 'The problem is solved on a few scenarios, and its decision is then priced on all of them.';
    byId('by-policy').hidden = !trainsPolicy;
    byId('no-proof').hidden = hasRounds || trainsPolicy;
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
    { names }: LoadedProblem,
    signal: AbortSignal,
    onProgress: (progress: Progress) => void,
  ): Promise<void> {
    const { count, rounds, maxLoss, ...others } = valuesOf(this.form, [...SETTINGS, ...SWITCHES], SETTINGS);
    const proof = this.hasRounds && { rounds: rounds ?? START.rounds, maxLoss: maxLoss ?? START.maxLoss };
    const size = this.trainsPolicy ? { maxLoss: maxLoss ?? START.maxLoss } : { count: count ?? '', ...proof };
    const settings = { ...size, ...others, ...listsOf(this.form, RISK_SETTINGS) } as SolveSettings;
    const last = fileNameOf(names.at(-1)!).replace(/\.gz$/i, '');
    this.name = mspPartsOf(last)?.stem ?? stemOf(last);
    const stem = `${this.name}-${this.trainsPolicy ? 'policy' : 'small'}`;
    const paths = names.map(asArgument);
    const flags = { ...settings, plotTradeOff: settings.plotTradeOff && `${this.name}-trade-off.svg` };
    this.start();
    const request = { files, settings, list: `${stem}.smps`, width: widthIn(byId('convergence')) };
    const { solved, trained } = await solveInWorker(request, signal, ({ progress, standing, iteration }) => {
      if (progress) onProgress(progress);
      if (standing) this.addStep(standing);
      if (iteration) this.addIteration(iteration);
    });
    byId('save-problem').textContent = trained ? 'Download the policy' : 'Download the smaller problem';
    byId('risk-pictures').innerHTML = (trained ?? solved!).riskPictures.join('');
    if (trained) {
      this.showTrained(trained);
      byId('save-problem').onclick = (): void => download(`${stem}.json`, trained.pieces);
      return this.command.show(commandLine(['solve', ...paths], { ...flags, output: `${stem}.json` }));
    }
    this.show(solved!);
    byId('save-problem').onclick = (): void => download(`${stem}.zip`, solved!.archive);
    // Without rounds, `reduce` solves nothing that a time limit could end.
    const timeLimit = proof ? settings.timeLimit : undefined;
    const saving = { ...settings, plotTradeOff: false, valueOfInformation: false, timeLimit, output: `${stem}.smps` };
    this.command.show(`${commandLine(['solve', ...paths], flags)}\n${commandLine(['reduce', ...paths], saving)}`);
  }

  private start(): void {
    this.errors.clear();
    this.steps = [];
    this.history = [];
    this.risk = undefined;
    for (const id of ['problem-figures', 'problem-warnings', 'problem-notes', 'convergence', 'marginal-values']) {
      byId(id).replaceChildren();
    }
    byId('solution').hidden = false;
    for (const id of ['solved', 'after-solved']) byId(id).hidden = true;
  }

  private addStep(standing: Standing): void {
    this.steps.push(standing);
    const soFar = this.isOnSample ? 'on the sample so far' : 'so far';
    const shown = (value = NaN): string => (Number.isFinite(value) ? figure(value) : 'none yet');
    showFigures(byId('problem-figures'), [
      { name: `Best realised value ${soFar}`, value: shown(standing.realisedValue) },
      { name: `Proven bound ${soFar}`, value: shown(standing.provenBound) },
    ]);
    this.draw();
  }

  private draw(): void {
    const box = byId('convergence');
    const title = this.isOnSample ? "Only the sample's optimum lies between these lines" : undefined;
    if (this.steps.length > 0) box.innerHTML = plotConvergence(this.steps, { width: widthIn(box), title });
    else if (this.history.length > 0) {
      box.innerHTML = plotTraining({ history: this.history, risk: this.risk }, { width: widthIn(box) });
    }
    this.drawnAt = performance.now();
  }

  private addIteration(iteration: Iteration): void {
    this.history.push(iteration);
    if (performance.now() < this.drawnAt + REDRAW_MS) return;
    const { provenBound } = iteration;
    showFigures(byId('problem-figures'), [
      {
        name: `Proven bound ${this.isOnSample ? 'on the sample ' : ''}so far`,
        value: Number.isFinite(provenBound) ? figure(provenBound) : 'none yet',
      },
    ]);
    this.draw();
  }

  private showTrained({ outcome, history, pictures }: Trained): void {
    const { status, verdict, firstStage } = outcome;
    const isSettled = status === 'optimal' || status === 'converged';
    showRemarks(outcome, !isSettled);
    this.risk = outcome.risk;
    this.history = firstStage ? history : [];
    byId('convergence').replaceChildren();
    this.draw();
    showFigures(byId('problem-figures'), [
      ...policyFigures(outcome),
      ...(isSettled ? [{ name: 'Status', value: status, meaning: verdict }] : []),
    ]);
    byId('marginal-values').innerHTML = pictures.join('');
    if (firstStage) showDecision(firstStage, this.name);
  }

  private show(solved: Solved): void {
    const { outcome } = solved;
    const { status, firstStage, provenBound, sampleValue, realisedValue } = outcome;
    showRemarks(outcome, status !== 'optimal' || outcome.realisedStatus === 'infeasible');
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
    showDecision(firstStage, this.name);
  }
}
