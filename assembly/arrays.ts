// Typed access to arrays that are given as bare addresses.

@inline export function at64(array: usize, index: i32): usize {
  return array + ((<usize>index) << 3);
}


@inline export function at32(array: usize, index: i32): usize {
  return array + ((<usize>index) << 2);
}


@inline export function at16(array: usize, index: i32): usize {
  return array + ((<usize>index) << 1);
}


@inline export function getF64(array: usize, index: i32): f64 {
  return load<f64>(at64(array, index));
}


@inline export function getF32(array: usize, index: i32): f32 {
  return load<f32>(at32(array, index));
}


@inline export function getI32(array: usize, index: i32): i32 {
  return load<i32>(at32(array, index));
}


@inline export function getU16(array: usize, index: i32): i32 {
  return <i32>load<u16>(at16(array, index));
}


@inline export function setF64(array: usize, index: i32, value: f64): void {
  store<f64>(at64(array, index), value);
}


@inline export function setI32(array: usize, index: i32, value: i32): void {
  store<i32>(at32(array, index), value);
}


@inline export function setU16(array: usize, index: i32, value: i32): void {
  store<u16>(at16(array, index), value);
}


@inline export function addF64(array: usize, index: i32, value: f64): void {
  setF64(array, index, getF64(array, index) + value);
}


@inline export function laneSum(vector: v128): f64 {
  return f64x2.extract_lane(vector, 0) + f64x2.extract_lane(vector, 1);
}


@inline export function sumOfLanes(sum: v128): f64 {
  return (
    <f64>(f32x4.extract_lane(sum, 0) + f32x4.extract_lane(sum, 1)) +
    <f64>(f32x4.extract_lane(sum, 2) + f32x4.extract_lane(sum, 3))
  );
}
