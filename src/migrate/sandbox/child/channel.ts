// Synchronous, because `require` is, and because what was sent must survive a process that is stopped.
import fs from 'node:fs';
import { isRecord } from '../../../shared/base/guards.js';
import type { Message } from '../messages.js';

function patiently(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      if (!isRecord(error) || error.code !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

export function send(message: Message): void {
  const bytes = Buffer.from(`${JSON.stringify(message)}\n`);
  for (let done = 0; done < bytes.length;) done += patiently(() => fs.writeSync(1, bytes, done));
}

/** The next line. The parent sends one only when it is asked. */
export function receive(): string {
  const chunks: Buffer[] = [];
  while (chunks.at(-1)?.at(-1) !== 0x0a) {
    const chunk = Buffer.alloc(65_536);
    const length = patiently(() => fs.readSync(0, chunk));
    if (length === 0) break;
    chunks.push(chunk.subarray(0, length));
  }
  return Buffer.concat(chunks).toString();
}
