// Shows whom a kept scenario or a node stands for, when it is hovered over, tapped, or reached by the arrow keys.
import { counted } from '../core/errors.js';
import { withRoot } from '../core/scenario-set.js';
import { inFullLength } from '../core/segments.js';
import type { ScenarioSet } from '../core/types.js';
import type { Picture } from '../frontend/pictures.js';
import { percentage, type Result } from '../frontend/summary.js';
import { listed } from '../io/options.js';
import { INK, pathData, stroke, type Point } from '../plot/svg.js';
import { spread, Steps } from '../plot/time-panels.js';
import { route } from '../routing/route.js';
import { byId, make } from './dom.js';

/** How near the pointer must be, in the picture's pixels. */
const REACH = 24;
const MOST_LINES = 150;
const HIGHLIGHT = '#e39a00';

export interface Drawing {
  picture: Picture;
  input: ScenarioSet;
  result: Result;
  /** For each panel, the way from data to pixels. */
  places: ((x: number, y: number) => Point)[];
}

/** A kept scenario or a node. */
interface Target {
  name: string;
  probability: number;
  /** Its points in a panel, in the data's units. */
  points(panel: number): Point[];
  standsFor(scenario: number): boolean;
}

function lineOf(
  { periods, dimension, values }: ScenarioSet,
  scenario: number,
  panel: number,
  picture: Picture,
): Point[] {
  if (picture === 'scatter') return [[values[2 * scenario], values[2 * scenario + 1]]];
  const valueAt = (t: number): number => values[(scenario * periods + t) * dimension + panel];
  return new Steps(periods).line(valueAt);
}

function targetsOf({ picture, input, result }: Drawing): Target[] {
  if (!['fan', 'scatter', 'tree', 'lattice'].includes(picture)) return [];
  if ('indices' in result && picture !== 'tree') {
    const kept = inFullLength(result);
    return Array.from(result.indices, (index, place) => ({
      name: input.labels?.[index] ?? `Scenario ${index}`,
      probability: result.probabilities[place],
      points: (panel) => lineOf(kept, place, panel, picture),
      standsFor: (scenario) => result.assignment[scenario] === index,
    }));
  }
  const { period, probability, values, dimension, periods } =
    'lattice' in result ? result.lattice : (result as Extract<Result, { tree: unknown }>).tree;
  let routed: Int32Array | undefined;
  // The leaves of a pruned tree are the kept scenarios, in ascending order.
  const kept = 'indices' in result ? result.indices.slice().sort() : new Int32Array(0);
  const leafOf = (scenario: number): number => {
    if ('indices' in result) return period.length - kept.length + kept.indexOf(result.assignment[scenario]);
    return 'leafOf' in result ? result.leafOf[scenario] : -1;
  };
  const nodeOf = (scenario: number, t: number): number => {
    if ('lattice' in result) {
      routed ??= route(result, input).nodes;
      return routed[scenario * periods + t];
    }
    const { parent } = (result as Extract<Result, { tree: unknown }>).tree;
    let node = leafOf(scenario);
    while (period[node] > t) node = parent[node];
    return node;
  };
  return Array.from(period, (t, node) => ({
    name: `Node ${node} in period ${t}`,
    probability: probability[node],
    points: (panel) => [[t, values[node * dimension + panel]]],
    standsFor: (scenario) => nodeOf(scenario, t) === node,
  }));
}

/** The distance from a point to a line, or to a single point. */
function gapTo([x, y]: Point, line: Point[]): number {
  let least = Infinity;
  line.forEach(([ax, ay], index) => {
    const [dx, dy] = index > 0 ? [line[index - 1][0] - ax, line[index - 1][1] - ay] : [0, 0];
    const along = Math.max(0, Math.min(((x - ax) * dx + (y - ay) * dy) / (dx * dx + dy * dy) || 0, 1));
    least = Math.min(least, Math.hypot(ax + along * dx - x, ay + along * dy - y));
  });
  return least;
}

/** A stroke in the colour of what the following words are about. */
function legendMark(kind: 'own' | 'member'): HTMLElement {
  const mark = Object.assign(make('span'), { className: `mark ${kind}` });
  mark.style.background = kind === 'own' ? INK : HIGHLIGHT;
  return mark;
}

export function offerMembers(svg: SVGSVGElement, drawing: Drawing): void {
  const { picture, input, result, places } = drawing;
  const targets = targetsOf(drawing);
  const caption = byId('members');
  const hint =
    targets.length > 0
      ? 'Point at a kept scenario or a node, or step through them with the arrow keys, to see what it stands for.'
      : '';
  const overlay = svg.appendChild(document.createElementNS(svg.namespaceURI, 'g'));
  overlay.classList.add('overlay');
  const root = picture === 'tree' || picture === 'lattice' ? result.routing?.root : undefined;
  const paths = root === undefined ? input : withRoot(input, root);
  let shown: Target | undefined;

  const show = (target: Target | undefined): void => {
    shown = target;
    const members = target ? [...Array(input.count).keys()].filter(target.standsFor) : [];
    const names = listed(
      members.map((scenario) => input.labels?.[scenario] ?? String(scenario)),
      8,
    );
    const drawn = members.length > MOST_LINES ? ` (${MOST_LINES} are drawn)` : '';
    caption.textContent = target ? '' : hint;
    if (target) {
      caption.append(
        legendMark('own'),
        `${target.name} (${percentage(target.probability)}) stands for `,
        legendMark('member'),
        `${counted(members.length, 'scenario')}${drawn}: ${names}`,
      );
    }
    const lines = places.map((at, panel) => {
      const data = (points: Point[]): string => pathData(points.map(([x, y]) => at(x, y)));
      const own = target?.points(panel);
      const all = spread(members.length, MOST_LINES).map((index) =>
        data(lineOf(paths, members[index], panel, picture)),
      );
      return own
        ? stroke(all.join(''), HIGHLIGHT, picture === 'scatter' ? 4 : 1, 0.7) +
            stroke(data(own), INK, own.length > 1 ? 2.5 : 9)
        : '';
    });
    overlay.innerHTML = lines.join('');
    svg.classList.toggle('pointed', target !== undefined);
  };
  svg.onpointermove = ({ clientX, clientY }): void => {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM()!.inverse());
    let nearest: Target | undefined = undefined;
    let least: number = REACH;
    places.forEach((at, panel) => {
      for (const target of targets) {
        const gap = gapTo(
          [x, y],
          target.points(panel).map(([a, b]) => at(a, b)),
        );
        if (gap < least) {
          nearest = target;
          least = gap;
        }
      }
    });
    if (nearest !== shown) show(nearest);
  };
  const frame = svg.parentElement!;
  frame.tabIndex = targets.length > 0 ? 0 : -1;
  frame.onkeydown = (event): void => {
    const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    if (event.key === 'Escape') show(undefined);
    if (!step || targets.length === 0) return;
    event.preventDefault();
    const next = shown ? targets.indexOf(shown) + step : Math.min(step, 0);
    show(targets.at(next % targets.length));
  };
  svg.onpointerdown = svg.onpointermove;
  // A finger leaves as soon as it has tapped.
  svg.onpointerleave = ({ pointerType }): void => void (pointerType === 'mouse' && show(undefined));
  show(undefined);
}
