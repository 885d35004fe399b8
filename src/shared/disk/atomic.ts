import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { errorCode } from '../base/diagnostics.js';

const STAGED = /^\.rulebundle-(\d+)-[\da-f]+\.tmp$/;

/** Writes content beside `file` under a temporary name, ready to be renamed over it. Dot names are never scanned. */
export function stageFile(file: string, chunks: readonly Uint8Array[]): string {
  const folder = path.dirname(file);
  const staged = path.join(folder, `.rulebundle-${process.pid}-${randomBytes(4).toString('hex')}.tmp`);
  fs.mkdirSync(folder, { recursive: true });
  try {
    for (const chunk of chunks) fs.appendFileSync(staged, chunk);
  } catch (error) {
    fs.rmSync(staged, { force: true });
    throw error;
  }
  return staged;
}

/** Readers see the old content or the new, never a part. */
export function replaceFile(file: string, chunks: readonly Uint8Array[]): void {
  const staged = stageFile(file, chunks);
  try {
    fs.renameSync(staged, file);
  } catch (error) {
    fs.rmSync(staged, { force: true });
    throw error;
  }
  removeAbandoned(path.dirname(file));
}

/** For a file in the cache folder, which a build can do without. */
export function tryToKeep(file: string, text: string): void {
  try {
    replaceFile(file, [Buffer.from(text)]);
  } catch {
    // A cache that cannot be written fails no build.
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
