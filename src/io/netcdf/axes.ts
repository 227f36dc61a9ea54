// Decides which dimensions of a variable are scenarios, periods and components, and labels them.
import { unlessIndices } from '../cells/names.js';
import { holdsTimes, timesOf } from './times.js';
import { unpacked } from './unpack.js';
import type { Variable } from './variable.js';

export interface Dimension {
  name: string;
  size: number;
  /** How far apart two neighbours lie among the variable's values. */
  stride: number;
  labels?: string[];
  seconds?: Float64Array;
  /** Whether the file has the latest time first. The labels and seconds ascend all the same. */
  isReversed?: boolean;
  kind?: keyof typeof NAMES;
}

export interface Axes {
  scenarios: Dimension[];
  period?: Dimension;
  components: Dimension[];
}

/** By a dimension's own name or its CF standard name. A lead is the time since a forecast was made. */
const NAMES = {
  member: /^(number|run|draw|path|(.*_)?(members?|reali[sz]ations?|ens(emble)?|scenarios?|samples?)(_id|_i)?)$/,
  lead: /^(step|lead(_?time)?|forecast_(period|hour|month)|horizon|prediction_timedelta)$/,
  time: /^(t|hours?|days?|months?|periods?|stages?|snapshots?|date|(.*_)?times?(_?steps?|stamp)?)$/,
};

function labelsIn(coordinate: Variable): string[] {
  if (coordinate.type === 'text') return coordinate.read() as string[];
  return Array.from(unpacked(coordinate), (value) =>
    String(coordinate.type === 'f4' ? Number(value.toPrecision(7)) : value),
  );
}

function ascendingTimes(variable: Variable): Pick<Dimension, 'labels' | 'seconds' | 'isReversed'> {
  const { labels, seconds } = timesOf(variable);
  const isReversed = labels.every((label, at) => at === 0 || label < labels[at - 1]);
  return isReversed ? { labels: labels.reverse(), seconds: seconds?.reverse(), isReversed } : { labels, seconds };
}

function describe(name: string, variables: Variable[]): Pick<Dimension, 'labels' | 'seconds' | 'isReversed' | 'kind'> {
  const along = variables.filter(({ dimensions }) => dimensions.length === 1 && dimensions[0] === name);
  const own = along.find((variable) => variable.name === name);
  const names = [name.replace(/.*\//, ''), own?.attribute('standard_name')].map((text) => String(text).toLowerCase());
  const kind = (['member', 'lead', 'time'] as const).find((each) => names.some((text) => NAMES[each].test(text)));
  // PyPSA numbers its snapshots, and has their times in a variable beside them.
  const dated = (kind === 'lead' || kind === 'time' ? [own, ...along] : [own]).find((each) => each && holdsTimes(each));
  if (dated) return { ...ascendingTimes(dated), kind: kind ?? 'time' };
  const coordinate = own ?? along.find(({ type }) => type === 'text');
  return { labels: coordinate && labelsIn(coordinate), kind };
}

/**
 * `chosen` are the variables that are read together. A dimension that some of them lack can only be components.
 * `isHistory` says that time runs along the first dimension, if no name or unit tells.
 */
export function axesOf(
  { dimensions: names, shape }: Variable,
  chosen: Variable[],
  variables: Variable[],
  isHistory: boolean,
): Axes {
  const all = names.map((name, axis): Dimension => {
    const stride = shape.slice(axis + 1).reduce((product, size) => product * size, 1);
    return { name, size: shape[axis], stride, ...describe(name, variables) };
  });
  const varying = all.filter(({ size }) => size > 1);
  const ofKind = (kind: Dimension['kind']): Dimension[] => varying.filter((dimension) => dimension.kind === kind);
  const isShared = ({ name }: Dimension): boolean => chosen.every(({ dimensions }) => dimensions.includes(name));
  const unknown = ofKind(undefined).filter(isShared);
  const unshared = ofKind(undefined).filter((dimension) => !isShared(dimension));
  let period = [...ofKind('lead'), ...ofKind('time').reverse(), ...all.filter(({ kind }) => kind === 'time')].at(0);
  let scenarios = varying.filter((dimension) => dimension.kind && dimension !== period);
  const hasMembers = all.some(({ kind }) => kind === 'member');
  // What no name tells goes by the order of an array: scenario, period, component.
  if (scenarios.length === 0 && !hasMembers && !isHistory && (!period || unknown.length === 1)) {
    scenarios = unknown.splice(0, 1);
  }
  period ??= unknown.shift();
  return { scenarios, period, components: [...unknown, ...unshared] };
}

/** Every combination of places along the dimensions: its label, and where it starts among the values. */
export function combinations(dimensions: Dimension[]): { offsets: number[]; labels?: string[] } {
  let offsets = [0];
  let parts: string[][] = [[]];
  for (const { size, stride, labels, isReversed } of dimensions) {
    const places = [...Array(size).keys()];
    offsets = offsets.flatMap((offset) =>
      places.map((place) => offset + (isReversed ? size - 1 - place : place) * stride),
    );
    parts = parts.flatMap((earlier) => places.map((place) => [...earlier, labels?.[place] ?? String(place)]));
  }
  return { offsets, labels: dimensions.length > 0 ? unlessIndices(parts.map((own) => own.join(' '))) : undefined };
}
