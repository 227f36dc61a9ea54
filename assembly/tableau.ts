// The record of a dense tableau. src/kernels/tableau.ts documents the fields, and src/kernels/wasm/records.ts writes
// them in this order.
import { at64, getF64, getI32 } from './arrays';

export const CAN_RISE = 1;
export const CAN_FALL = 2;


@unmanaged export class Tableau {
  broken: f64;
  columns: i32;
  stride: i32;
  ownRows: i32;
  slots: i32;
  spareCuts: i32;
  links: i32;
  width: i32;
  entries: usize;
  reduced: usize;
  basicValues: usize;
  nonbasicValues: usize;
  lower: usize;
  upper: usize;
  cost: usize;
  slotUnits: usize;
  linkUnits: usize;
  height: usize;
  basic: usize;
  nonbasic: usize;
  places: usize;
  moves: usize;
  slotCuts: usize;
  linkColumns: usize;
  point: usize;
  scratch: usize;
  candidates: usize;


  @inline row(index: i32): usize {
    return at64(this.entries, index * this.stride);
  }


  @inline rowsInUse(): i32 {
    return getI32(this.height, 0);
  }


  @inline variableOfSlot(slot: i32): i32 {
    return this.columns + this.ownRows + slot;
  }


  @inline valueOf(variable: i32): f64 {
    const place = getI32(this.places, variable);
    return place >= 0 ? getF64(this.basicValues, place) : getF64(this.nonbasicValues, ~place);
  }
}
