// Maximises the expected revenue of a small airline network. Run: node examples/airline.js
import { buildTree } from 'fantree';
import { plotBranching } from 'fantree/plot';
import { buildProgram, solveProgram } from 'fantree/program';
import { bookings } from 'fantree/samplers';
import { airlineModel, STAGE_TOLERANCES } from './airline-model.js';
import { savePicture, small } from './flags.js';

const fan = bookings({ count: small ? 6 : 100 });
const { tree } = buildTree(fan, { relativeStageTolerances: STAGE_TOLERANCES });
const { value } = await solveProgram(buildProgram(tree, airlineModel(fan.componentLabels), { sense: 'maximize' }));
console.log(`${tree.parent.length} nodes, expected revenue ${value.toFixed(0)}`);
savePicture(plotBranching(tree, { title: 'Bookings over 14 booking periods' }));
