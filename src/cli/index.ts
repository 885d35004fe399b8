#!/usr/bin/env node
import { errorCode } from '../shared/base/diagnostics.js';
import { dispatch } from './dispatch.js';
import { prompt } from './prompt.js';
import { reserveOutput } from './terminal.js';

const LINGER_MS = 1000;

// A reader such as `head` may leave early.
process.stdout.on('error', (error) => {
  if (errorCode(error) !== 'EPIPE') throw error;
});

const { status, watching } = await dispatch(process.argv.slice(2), prompt);
process.exitCode = status;
if (watching) for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void watching.close().then(leave));
else await leave();

/** A transform or a plugin may have left a timer or a port open, which would keep the process alive for ever. */
async function leave(): Promise<void> {
  reserveOutput(false);
  // A slow reader gets all of the output first.
  await Promise.all(
    [process.stdout, process.stderr].map((stream) => new Promise((resolve) => stream.write('', resolve))),
  );
  setTimeout(() => process.exit(), LINGER_MS).unref();
}
