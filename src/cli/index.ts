#!/usr/bin/env node
import { errorCode } from '../shared/base/diagnostics.js';
import { dispatch } from './dispatch.js';
import { prompt } from './prompt.js';

// A reader such as `head` may leave early.
process.stdout.on('error', (error) => {
  if (errorCode(error) !== 'EPIPE') throw error;
});

const { status, watching } = await dispatch(process.argv.slice(2), prompt);
process.exitCode = status;
if (watching) for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void watching.close());
