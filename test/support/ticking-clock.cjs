// Preloaded into the command: each look at the clock advances it by the same step. So a job's pace is that of its own
// reports, whatever else the machine is doing, and minutes pass in a moment.
let ticks = 0;
performance.now = () => 1000 * ticks++;
