// Seat allocation on six legs around a hub. Before each booking period the airline sets aside seats for each
// itinerary and fare class, and then sells what is both requested and set aside.

/** Heitsch (2007), Table 7.18. */
export const STAGE_TOLERANCES = [
  0.107, 0.069, 0.045, 0.029, 0.019, 0.012, 0.008, 0.005, 0.003, 0.002, 0.001, 0.001, 0.001,
];

const LEGS = ['AH', 'HA', 'BH', 'HB', 'CH', 'HC'];
const SEATS = 160;
const FARES = [500, 380, 280, 200, 140, 90];

/** A product such as AB3 flies A–H and H–B in the third fare class. */
const legsOf = (product) => LEGS.filter((leg) => (leg[1] === 'H' ? leg[0] === product[0] : leg[1] === product[1]));
const fareOf = (product) => FARES[product[2] - 1] * (legsOf(product).length > 1 ? 1.6 : 1);

export function airlineModel(products) {
  const onLeg = (leg, prefix) =>
    Object.fromEntries(
      products.filter((product) => legsOf(product).includes(leg)).map((product) => [prefix + product, 1]),
    );
  return ({ period, values: requests }) => {
    const variables = {};
    const constraints = [];
    products.forEach((product, index) => {
      variables[`sell${product}`] = { max: requests[index], cost: fareOf(product) };
      variables[`offer${product}`] = {};
      if (period > 0) {
        constraints.push({ terms: { [`sell${product}`]: 1 }, previous: { [`offer${product}`]: -1 }, max: 0 });
      }
    });
    for (const leg of LEGS) {
      variables[`free${leg}`] = {};
      constraints.push(
        {
          terms: { ...onLeg(leg, 'sell'), [`free${leg}`]: 1 },
          previous: period > 0 ? { [`free${leg}`]: -1 } : {},
          equals: period > 0 ? 0 : SEATS,
        },
        { terms: { ...onLeg(leg, 'offer'), [`free${leg}`]: -1 }, max: 0 },
      );
    }
    return { variables, constraints };
  };
}
