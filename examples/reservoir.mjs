// One month of a town that is supplied by a reservoir and two thermal plants. Energy is in GWh, and money in thousands.
const DEMAND = 100;
const CAPACITY = 300;
const STORED_AT_FIRST = 150;

export default function reservoir({ period, periods, values: [inflow] }) {
  const isFirst = period === 0;
  return {
    variables: {
      // The year must leave as much water as it found, or pay for what is missing.
      stored: { max: CAPACITY },
      missing: { cost: 90, max: period === periods - 1 ? STORED_AT_FIRST : 0 },
      release: { max: 90 },
      spill: {},
      coal: { cost: 40, max: 35 },
      gas: { cost: 120 },
    },
    constraints: [
      {
        terms: { stored: 1, release: 1, spill: 1 },
        previous: isFirst ? {} : { stored: -1 },
        equals: inflow + (isFirst ? STORED_AT_FIRST : 0),
      },
      { name: 'demand', terms: { release: 1, coal: 1, gas: 1 }, equals: DEMAND },
      { terms: { stored: 1, missing: 1 }, min: period === periods - 1 ? STORED_AT_FIRST : 0 },
    ],
  };
}
