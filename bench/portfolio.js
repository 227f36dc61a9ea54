// A portfolio without short sales: shares that sum to 1 are chosen before a day's returns are known.
import { scenarios } from 'fantree';
import { buildProgram, solveProgram } from 'fantree/program';

/** The program on some days, each of which has one return for each asset. Its costs are losses. */
export function portfolioOn({ values, count, probabilities }) {
  const dimension = values.length / count;
  const assets = Array.from({ length: dimension }, (_, asset) => `share${asset}`);
  const byAsset = (entryOf) => Object.fromEntries(assets.map((name, asset) => [name, entryOf(asset)]));
  const model = ({ period, values: returns }) =>
    period === 0
      ? { variables: byAsset(() => ({})), constraints: [{ terms: byAsset(() => 1), equals: 1 }] }
      : {
          variables: { loss: { min: -Infinity, cost: 1 } },
          constraints: [{ terms: { loss: 1 }, previous: byAsset((asset) => returns[asset]), equals: 0 }],
        };
  const days = scenarios({ values, count, periods: 1, dimension }, { probabilities });
  return buildProgram(days, model, { root: new Array(dimension).fill(0) });
}

/** What `reduceForModel` needs: the best shares on a few days, and the loss of given shares on every day. */
export function portfolioModel({ values, count }, risk) {
  const assets = values.length / count;
  const gradients = values.map((value) => -value);
  const lossOn = (day, shares) =>
    shares.reduce((sum, share, asset) => sum + share * gradients[day * assets + asset], 0);
  return {
    solve: async (days) => Object.values((await solveProgram(portfolioOn(days), { risk })).firstStage),
    price: (shares) => ({ costs: Array.from({ length: count }, (_, day) => lossOn(day, shares)), gradients }),
  };
}
