// A tableau, and what puts a node's numbers into it. Its basis stays from one solve to the next.
import type { SimplexMemory } from '../../../kernels/simplex-memory.js';
import type { Tableau } from '../../../kernels/tableau.js';
import { boundLess } from '../../solver/linear.js';
import type { NodeProgram } from '../../staged/problem.js';
import { FEASIBILITY, type FutureCost } from '../future-cost.js';
import { BROKEN } from '../working-set.js';
import type { Shape, TableauSize } from './shape.js';

/** When a basis is set up again, a variable whose pivot would be smaller is left out of it. */
const LEAST_PIVOT = 1e-9;

type FieldsOf<Type> = { [Name in keyof Tableau]: Tableau[Name] extends Type ? Name : never }[keyof Tableau];

interface Lengths {
  ofNumbers: Record<FieldsOf<Float64Array> | 'coefficients', number>;
  ofIndices: Record<FieldsOf<Int32Array>, number>;
}

function lengthsOf({ columns, stride, ownRows, slots, links, width }: TableauSize, terms: number): Lengths {
  const rows = ownRows + slots;
  const variables = columns + rows;
  const ofNumbers = {
    ...{ entries: rows * stride, reduced: stride, nonbasicValues: stride, basicValues: rows },
    ...{ lower: variables, upper: variables, cost: columns, slotUnits: slots, linkUnits: links },
    ...{ coefficients: terms, point: width, scratch: stride },
  };
  const ofIndices = {
    ...{ height: 1, basic: rows, nonbasic: columns, places: variables, moves: stride },
    ...{ slotCuts: slots, linkColumns: links, candidates: stride },
  };
  return { ofNumbers, ofIndices };
}

function totalOf(lengths: Record<string, number>): number {
  return Object.values(lengths).reduce((sum, length) => sum + length);
}

/** Views of one block, one after the other. */
function viewsOf<Name extends string, Block extends Float64Array | Int32Array>(
  block: Block,
  lengths: Record<Name, number>,
): Record<Name, Block> {
  const views = {} as Record<Name, Block>;
  let first = 0;
  for (const name in lengths) {
    views[name] = block.subarray(first, first + lengths[name]) as Block;
    first += lengths[name];
  }
  return views;
}

export function tableauBytes(size: TableauSize, terms: number): number {
  const { ofNumbers, ofIndices } = lengthsOf(size, terms);
  return 8 * totalOf(ofNumbers) + 4 * totalOf(ofIndices);
}

/** Changes when a basis for the future's earlier cuts no longer serves. */
function editionOf({ drops, isComplete }: FutureCost): number {
  return drops + Number(isComplete);
}

export class LoadedTableau {
  readonly tableau: Tableau;
  /** The largest cost, in the tableau's units. */
  costSize = 0;
  private readonly numbers: Float64Array;
  private readonly indices: Int32Array;
  /** The program's own coefficients that the tableau was made from. */
  private readonly coefficients: Float64Array;
  /** What the cuts in use belong to. Undefined while there is no basis. */
  private future?: FutureCost;
  private edition = 0;
  private last?: NodeProgram;

  constructor(
    private readonly memory: SimplexMemory,
    readonly shape: Shape,
  ) {
    const { ofNumbers, ofIndices } = lengthsOf(shape.size, shape.own.entry.length);
    this.numbers = memory.array<Float64Array>(Float64Array, totalOf(ofNumbers));
    this.indices = memory.array<Int32Array>(Int32Array, totalOf(ofIndices));
    const { coefficients, ...numbers } = viewsOf(this.numbers, ofNumbers);
    this.coefficients = coefficients;
    this.tableau = memory.bind({ broken: BROKEN, ...shape.size, ...numbers, ...viewsOf(this.indices, ofIndices) });
    this.tableau.linkColumns.set(shape.linkColumns);
  }

  /** The next solve starts from nothing. */
  forget(): void {
    this.future = undefined;
  }

  copyFrom(other: LoadedTableau): void {
    this.numbers.set(other.numbers);
    this.indices.set(other.indices);
    this.costSize = other.costSize;
    this.future = other.future;
    this.last = undefined;
    this.edition = other.edition;
  }

  /** A program that is passed twice in a row may have changed only where the shape says that programs vary. */
  load(program: NodeProgram, state: Float64Array, future: FutureCost): void {
    const { varies } = this.shape;
    const isOther = program !== this.last;
    this.last = program;
    if (isOther || varies.bounds) this.loadBounds(program);
    const hasNewCosts = (isOther || varies.costs) && this.loadCosts(program);
    const hasNewMatrix = (isOther || varies.matrix) && this.loadCoefficients(program);
    this.loadState(program, state);
    if (future !== this.future || editionOf(future) !== this.edition) this.start(future);
    else if (hasNewMatrix) this.rebuild();
    else if (hasNewCosts) this.priceOut();
  }

  /** Computes the tableau of the same basis from the program, which clears the rounding of all pivots so far. */
  rebuild(): void {
    const { tableau } = this;
    const { kernels } = this.memory;
    const { columns, stride, entries, basic, nonbasic, places, slotCuts, moves } = tableau;
    const oldPlaces = places.slice();
    const oldMoves = moves.slice();
    this.setSlackBasis();
    slotCuts.forEach((cut, slot) => cut >= 0 && kernels.appendCut(tableau, this.future!.numbers, cut, slot));
    for (let row = 0; row < tableau.height[0]; row++) {
      if (oldPlaces[basic[row]] >= 0) continue;
      let best = -1;
      let largest = LEAST_PIVOT;
      for (let at = 0; at < columns; at++) {
        const size = Math.abs(entries[row * stride + at]);
        if (size <= largest || oldPlaces[nonbasic[at]] < 0) continue;
        best = at;
        largest = size;
      }
      if (best >= 0) kernels.pivotTableau(tableau, row, best);
    }
    for (let at = 0; at < columns; at++) {
      moves[at] = oldPlaces[nonbasic[at]] < 0 ? oldMoves[~oldPlaces[nonbasic[at]]] : 0;
    }
    this.priceOut();
  }

  /** As long as a future has no cut on its cost, θ stays 0. */
  private start(future: FutureCost): void {
    const { columns, lower, upper, cost, linkUnits, links, slotCuts, moves } = this.tableau;
    const { linkColumns, columnUnits } = this.shape;
    const newest = future.groups.findLastIndex((group) => group !== FEASIBILITY);
    let steepest = 0;
    for (let link = 0; link < links - 1; link++) {
      linkUnits[link] = columnUnits[linkColumns[link]] ?? 1;
      if (newest < 0 || linkColumns[link] >= columnUnits.length) continue;
      steepest = Math.max(steepest, Math.abs(future.numbers[newest * future.width + 1 + link]) * linkUnits[link]);
    }
    const theta = columns - 1;
    cost[theta] = 0;
    linkUnits[links - 1] = steepest || this.largestCost() || 1;
    cost[theta] = newest < 0 ? 0 : linkUnits[links - 1];
    lower[theta] = newest < 0 ? 0 : -Infinity;
    upper[theta] = newest < 0 ? 0 : Infinity;
    slotCuts.fill(-1);
    moves.fill(0);
    this.future = future;
    this.edition = editionOf(future);
    this.setSlackBasis();
    this.priceOut();
  }

  private setSlackBasis(): void {
    const { columns, stride, ownRows, entries, height, basic, nonbasic, places } = this.tableau;
    const { own, columnUnits, rowUnits } = this.shape;
    entries.fill(0, 0, ownRows * stride);
    height[0] = ownRows;
    for (let column = 0; column < columns; column++) {
      nonbasic[column] = column;
      places[column] = ~column;
    }
    for (let row = 0; row < ownRows; row++) {
      basic[row] = columns + row;
      places[columns + row] = row;
      for (let term = own.start[row]; term < own.start[row + 1]; term++) {
        const column = own.column[term];
        entries[row * stride + column] += (this.coefficients[term] * columnUnits[column]) / rowUnits[row];
      }
    }
  }

  private priceOut(): void {
    this.memory.kernels.reduceCosts(this.tableau);
    this.costSize = this.largestCost() || 1;
  }

  private largestCost(): number {
    const { cost } = this.tableau;
    let largest = 0;
    for (let column = 0; column < cost.length; column++) largest = Math.max(largest, Math.abs(cost[column]));
    return largest;
  }

  private loadBounds({ columns: { min, max } }: NodeProgram): void {
    const { lower, upper } = this.tableau;
    const { columnUnits } = this.shape;
    for (let column = 0; column < columnUnits.length; column++) {
      const factor = 1 / columnUnits[column];
      lower[column] = min[column] * factor;
      upper[column] = max[column] * factor;
    }
  }

  /** Returns whether any has changed. */
  private loadCosts({ columns }: NodeProgram): boolean {
    const { cost } = this.tableau;
    const { columnUnits } = this.shape;
    let hasChanged = false;
    for (let column = 0; column < columnUnits.length; column++) {
      const scaled = columns.cost[column] * columnUnits[column];
      if (cost[column] === scaled) continue;
      cost[column] = scaled;
      hasChanged = true;
    }
    return hasChanged;
  }

  /** Sets the bounds of the rows, and of the columns that are carried on. */
  private loadState({ rows, entries }: NodeProgram, state: Float64Array): void {
    const { columns, ownRows, lower, upper } = this.tableau;
    const { ofState, rowUnits, ownColumns, carried } = this.shape;
    const { start, entry, column } = ofState;
    for (let at = 0; at < carried.length; at++) {
      lower[ownColumns + at] = carried[at] < 0 ? 0 : state[carried[at]];
      upper[ownColumns + at] = lower[ownColumns + at];
    }
    for (let row = 0; row < ownRows; row++) {
      let fixed = 0;
      let size = 0;
      for (let term = start[row]; term < start[row + 1]; term++) {
        const product = entries.coefficient[entry[term]] * state[column[term]];
        fixed += product;
        size += Math.abs(product);
      }
      lower[columns + row] = boundLess(rows.min[row], fixed, size) / rowUnits[row];
      upper[columns + row] = boundLess(rows.max[row], fixed, size) / rowUnits[row];
    }
  }

  /** Returns whether any has changed. */
  private loadCoefficients({ entries: { coefficient } }: NodeProgram): boolean {
    const { coefficients } = this;
    const { entry } = this.shape.own;
    let hasChanged = false;
    for (let term = 0; term < entry.length; term++) {
      if (coefficients[term] === coefficient[entry[term]]) continue;
      coefficients[term] = coefficient[entry[term]];
      hasChanged = true;
    }
    return hasChanged;
  }
}
