/** Twelve independent vector operations a turn, on two numbers each. */
export function spin(turns: i32, one: f64): f64 {
  const x = f64x2.splat(one);
  let a = x,
    b = f64x2.add(a, x),
    c = f64x2.add(b, x),
    d = f64x2.add(c, x),
    e = f64x2.add(d, x),
    f = f64x2.add(e, x);
  let g = a,
    h = b,
    i = c,
    j = d,
    k = e,
    l = f;
  for (let turn = 0; turn < turns; turn++) {
    a = f64x2.add(a, x);
    b = f64x2.add(b, x);
    c = f64x2.add(c, x);
    d = f64x2.add(d, x);
    e = f64x2.add(e, x);
    f = f64x2.add(f, x);
    g = f64x2.mul(g, x);
    h = f64x2.mul(h, x);
    i = f64x2.mul(i, x);
    j = f64x2.mul(j, x);
    k = f64x2.mul(k, x);
    l = f64x2.mul(l, x);
  }
  const sums = f64x2.add(f64x2.add(f64x2.add(a, b), f64x2.add(c, d)), f64x2.add(e, f));
  const products = f64x2.add(f64x2.add(f64x2.add(g, h), f64x2.add(i, j)), f64x2.add(k, l));
  return f64x2.extract_lane(f64x2.add(sums, products), 0);
}
