// How long a job will still take, judged by its progress so far.

/** A job's start says little about its pace, and a job that ends within this time needs no estimate. */
const WATCHED_SECONDS = 8;
/** Forecasts count as steady if the longest is at most this many times the shortest. */
const STEADY = 1.3;
/** Fewer forecasts than this may agree by chance. */
const LEAST_FORECASTS = 5;

/**
 * A function that is told the seconds since the start and the fraction done, and gives the seconds left. Each report
 * forecasts the job's whole length from its average pace. Some steps advance the fraction far more slowly than others,
 * so there is an estimate only once all forecasts from the second half of the time so far agree.
 */
export function timeLeftEstimator(): (seconds: number, fraction: number) => number | undefined {
  let forecasts: { seconds: number; length: number }[] = [];
  return (seconds, fraction) => {
    const length = seconds / fraction;
    forecasts.push({ seconds, length });
    // One forecast from before the second half stays, so that a long silence does not hide a change of pace.
    const firstRecent = forecasts.findIndex((forecast) => forecast.seconds >= seconds / 2);
    forecasts = forecasts.slice(Math.max(0, firstRecent - 1));
    if (seconds < WATCHED_SECONDS || forecasts.length < LEAST_FORECASTS || fraction === 0) return undefined;
    const lengths = forecasts.map((forecast) => forecast.length);
    return Math.max(...lengths) <= STEADY * Math.min(...lengths) ? length - seconds : undefined;
  };
}
