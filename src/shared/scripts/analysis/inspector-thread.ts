import { parentPort } from 'node:worker_threads';
import { inspect } from './inspect.js';
import type { Question } from './inspector.js';

parentPort?.on('message', ({ text, injected }: Question) => {
  try {
    parentPort?.postMessage(inspect(text, injected), []);
  } catch {
    parentPort?.postMessage(undefined, []);
  }
});
