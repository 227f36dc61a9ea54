// How a total tolerance is spread over the stages (Heitsch, 2007, equations 7.2 and 7.3).

/** Each stage's tolerance as a share of the total. Their powers (forward) or they (backward) sum to 1. */
export function toleranceShares(
  method: 'forward' | 'backward',
  stageStarts: number[],
  q: number,
  order: number,
): number[] {
  const stages = stageStarts.length - 1;
  const periods = stageStarts[stages];
  const weights = Array.from({ length: stages }, (_, stage) => {
    if (method === 'backward') return q ** (stages - 1 - stage);
    let weight = 0;
    for (let t = stageStarts[stage]; t < stageStarts[stage + 1]; t++) weight += 1 + q * (0.5 - (t + 1) / periods);
    return weight;
  });
  const sum = weights.reduce((total, weight) => total + weight, 0);
  return weights.map((weight) => (method === 'backward' ? weight / sum : (weight / sum) ** (1 / order)));
}
