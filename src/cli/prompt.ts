import { parseArgsStringToArgv } from 'string-argv';
import { createInterface } from 'node:readline';
import { isString } from '../shared/base/guards.js';
import type { Invocation } from './arguments.js';
import { dispatch } from './dispatch.js';
import type { Outcome } from './build.js';
import { print } from './terminal.js';

/** Reads commands until `exit` or the end of the input. A watcher runs until the next command. The worst status counts. */
export async function prompt({ options: { config } }: Invocation): Promise<Outcome> {
  const { stdin, stdout } = process;
  const lines = createInterface({ input: stdin, output: stdin.isTTY ? stdout : undefined, prompt: 'rulebundle> ' });
  let last: Outcome = { status: 0 };
  let status = 0;
  let isLeaving = stdin.isTTY;
  let isClosed = false;
  lines.on('close', () => (isClosed = true));
  const ask = (): void => (isClosed ? undefined : lines.prompt());
  if (stdin.isTTY) print('Commands: run, build, init, explain, help, exit.');
  ask();
  for await (const line of lines) {
    const words = parseArgsStringToArgv(line.replace(/^\uFEFF/, ''));
    if (words[0]?.toLowerCase() === 'exit') {
      isLeaving = true;
      break;
    }
    if (words.length > 0) {
      await last.watching?.close();
      last = await dispatch([...(isString(config) ? [`--config=${config}`] : []), ...words], () =>
        Promise.resolve({ status: 0 }),
      );
      status = Math.max(status, last.status);
    }
    ask();
  }
  lines.close();
  // Piped input that ends in "run --watch" keeps watching.
  if (!isLeaving) return { status, watching: last.watching };
  stdin.destroy();
  await last.watching?.close();
  return { status };
}
