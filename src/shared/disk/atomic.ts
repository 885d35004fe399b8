import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { errorCode } from '../base/diagnostics.js';

const STAGED = /^\.rulebundle-(\d+)-[\da-f]+\.tmp$/;
/** Threads and containers can share a process id. */
const RUN = randomBytes(6).toString('hex');
const RETRY_MS = [10, 30, 100, 250, 500];
let count = 0;

/** Writes content beside `file` under a temporary name, ready to be renamed over it. Dot names are never scanned. */
export function stageFile(file: string, chunks: readonly Uint8Array[]): string {
  const folder = path.dirname(file);
  const staged = path.join(folder, `.rulebundle-${process.pid}-${RUN}${(count++).toString(16)}.tmp`);
  fs.mkdirSync(folder, { recursive: true });
  try {
    for (const [index, chunk] of chunks.entries()) fs.writeFileSync(staged, chunk, { flag: index === 0 ? 'wx' : 'a' });
  } catch (error) {
    fs.rmSync(staged, { force: true });
    throw error;
  }
  return staged;
}

/** On Windows a file cannot be replaced while a server or a virus scanner has it open, which is seldom for long. */
export function renameFile(from: string, to: string): void {
  for (const pause of RETRY_MS) {
    try {
      return fs.renameSync(from, to);
    } catch (error) {
      if (!['EPERM', 'EBUSY', 'EACCES'].includes(String(errorCode(error)))) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pause);
    }
  }
  return fs.renameSync(from, to);
}

/** Readers see the old content or the new, never a part. */
export function replaceFile(file: string, chunks: readonly Uint8Array[]): void {
  const staged = stageFile(file, chunks);
  try {
    renameFile(staged, file);
  } catch (error) {
    fs.rmSync(staged, { force: true });
    throw error;
  }
  removeAbandoned(path.dirname(file));
}

/** For a file that a build can do without. */
export function tryToKeep(file: string, text: string): void {
  try {
    replaceFile(file, [Buffer.from(text)]);
  } catch {
    // It only costs time, or a warning.
  }
}

/** Removes the temporary files of builds that were killed. */
export function removeAbandoned(folder: string): void {
  for (const name of fs.readdirSync(folder)) {
    const owner = STAGED.exec(name)?.[1];
    if (owner && !isRunning(Number(owner))) fs.rmSync(path.join(folder, name), { force: true });
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}
