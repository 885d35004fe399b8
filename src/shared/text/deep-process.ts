// The program behind deep.ts. Only a worker thread can be given a larger stack.
import fs from 'node:fs';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { oxcMinify, oxcParser } from '../base/libraries.js';
import type { DeepRequest } from './deep.js';

function answer(request: DeepRequest): unknown {
  if (request.tool === 'minify') return oxcMinify().minifySync('source.js', request.text, request.options);
  const { program, module, comments, errors } = oxcParser().parseSync('source', request.text, request.options);
  return { program, module, comments, errors };
}

if (isMainThread) {
  const options = { workerData: fs.readFileSync(0, 'utf8'), resourceLimits: { stackSizeMb: 512 } };
  new Worker(new URL(import.meta.url), options).on('message', (json: string) => process.stdout.write(json));
} else {
  const result = answer(JSON.parse(workerData));
  // oxlint-disable-next-line unicorn/require-post-message-target-origin -- a port, not a window
  parentPort?.postMessage(JSON.stringify(result, (_, value: unknown) => (typeof value === 'bigint' ? null : value)));
}
