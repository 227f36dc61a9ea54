// The farmer of Birge and Louveaux (2011, section 1.1), who divides 500 acres before the yields are known.
import { buildProgram } from 'fantree/program';

const MEAN_YIELDS = [2.5, 3, 20];

/** Without `mayBuy`, the cattle must be fed from the farm's own harvest. */
export function farmer({ mayBuy = true, sense = 'minimize' } = {}) {
  const money = (cost) => ({ cost: sense === 'maximize' ? -cost : cost });
  const bought = (cost) => ({ ...money(cost), max: mayBuy ? Infinity : 0 });
  const model = ({ period, values: [wheat, corn, beets] }) =>
    period === 0
      ? {
          variables: { wheat: money(150), corn: money(230), beets: money(260) },
          constraints: [{ terms: { wheat: 1, corn: 1, beets: 1 }, max: 500 }],
        }
      : {
          variables: {
            buyWheat: bought(238),
            buyCorn: bought(210),
            sellWheat: money(-170),
            sellCorn: money(-150),
            inQuota: { ...money(-36), max: 6000 },
            overQuota: money(-10),
          },
          constraints: [
            { terms: { buyWheat: 1, sellWheat: -1 }, previous: { wheat }, min: 200 },
            { terms: { buyCorn: 1, sellCorn: -1 }, previous: { corn }, min: 240 },
            { terms: { inQuota: -1, overQuota: -1 }, previous: { beets }, min: 0 },
          ],
        };
  const yields = [1.2, 1, 0.8].map((factor) => [MEAN_YIELDS.map((own) => factor * own)]);
  return buildProgram(yields, model, { root: [0, 0, 0], sense });
}
