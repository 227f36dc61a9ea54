import { CASES } from './cases.js';

const [name, ...args] = JSON.parse(process.argv[2]);
const result = await CASES[name](...args);
console.log(JSON.stringify({ ...result, megabytes: (process.resourceUsage().maxRSS * 1024) / 1e6 }));
