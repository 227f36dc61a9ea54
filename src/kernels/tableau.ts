// The contract of the dense dual simplex, for small programs that are solved again and again.
//
// The program is: minimise cost · y, with each variable within its bounds. The variables are numbered:
//
//     0 … columns − 1        the columns y
//     then `ownRows` more    the sum of each of the program's rows
//     then `slots` more      the sum of each cut that is in use
//
// So any change of a right-hand side is one of bounds. The tableau gives each basic variable from the nonbasic ones, of
// which there are always `columns`. Cuts lie in a *pool*, `width` numbers each, and hold where their product with
// (1, z) is not positive. Each z is a column times a unit, which together are called a *link*.

export interface Tableau {
  /** A cut of the pool is brought in once it is broken by this share of its terms. */
  broken: number;
  columns: number;
  /** The length of a row of `entries`: `columns`, rounded up to a multiple of 4. The rest is 0. */
  stride: number;
  ownRows: number;
  slots: number;
  /** So many cuts that do not bind stay in the tableau when another comes in. */
  spareCuts: number;
  links: number;
  /** 1 + `links`, rounded up to an even number. The rest is 0. */
  width: number;
  /** A row for each basic variable, with its rate of change in each nonbasic one. */
  entries: Float64Array;
  /** The same for the cost. */
  reduced: Float64Array;
  basicValues: Float64Array;
  nonbasicValues: Float64Array;
  /** By variable. */
  lower: Float64Array;
  upper: Float64Array;
  /** By column. */
  cost: Float64Array;
  /** By slot: what its cut was divided by. */
  slotUnits: Float64Array;
  linkUnits: Float64Array;
  /** One number: how many rows of `entries` are in use. */
  height: Int32Array;
  /** The variable of each row, and of each column of `entries`. */
  basic: Int32Array;
  nonbasic: Int32Array;
  /** By variable: its row if it is basic, and otherwise the complement of its column. */
  places: Int32Array;
  /** By column of `entries`: `CAN_RISE`, `CAN_FALL`, both or neither. */
  moves: Int32Array;
  /** By slot: its cut's index in the pool, or −1. */
  slotCuts: Int32Array;
  linkColumns: Int32Array;
  /** Room to work in: `width` numbers that start as 0, and `stride` each of the others. */
  point: Float64Array;
  scratch: Float64Array;
  candidates: Int32Array;
}

export function valueOf({ places, basicValues, nonbasicValues }: Tableau, variable: number): number {
  const place = places[variable];
  return place >= 0 ? basicValues[place] : nonbasicValues[~place];
}

export const CAN_RISE = 1;
export const CAN_FALL = 2;

/** How a solve ends. None of these has been checked. */
export const OPTIMAL = 0;
export const INFEASIBLE = 1;
export const GAVE_UP = 2;

/** Both back ends make the same pivots, and give the same numbers to the last bit. */
export interface SimplexKernels {
  /**
   * Goes from the tableau's basis to an optimum that breaks none of the pool's first `cuts`. `reduced` must belong to `cost`,
   * whose largest entry is `costSize`.
   */
  solveTableau(tableau: Tableau, pool: Float64Array, cuts: number, costSize: number, mostPivots: number): number;
  /** The cut whose product with `point` is highest, and among equal ones the last. −1 if there is none. */
  highestCut(pool: Float64Array, cuts: number, point: Float64Array): number;
  /** Computes `reduced` from `cost`. */
  reduceCosts(tableau: Tableau): void;
  /** Exchanges a basic and a nonbasic variable. It leaves all values as they are. */
  pivotTableau(tableau: Tableau, row: number, column: number): void;
  /** Makes a cut of the pool the last row, in a slot that is free. */
  appendCut(tableau: Tableau, pool: Float64Array, cut: number, slot: number): void;
}
