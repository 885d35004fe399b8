// The entry of the process in which a build file runs.
import process from 'node:process';
import type { Job } from '../messages.js';
import { Box } from './box.js';
import { provideBuiltins } from './builtins.js';
import { receive, send } from './channel.js';
import { DRIVERS } from './drivers.js';
import { provideFlags } from './flags.js';
import { provideHelpers } from './helpers.js';

const job: Job = JSON.parse(receive());
const box = new Box(job);
Error.stackTraceLimit = 40;
process.on('uncaughtException', (error) => box.doubt(error));
process.on('unhandledRejection', (error) => box.doubt(error));
provideBuiltins(box);
provideFlags(box);
provideHelpers(box);
try {
  await DRIVERS[job.driver]?.(box);
} catch (error) {
  box.doubt(error);
}
send({ type: 'end' });
process.exit(0);
