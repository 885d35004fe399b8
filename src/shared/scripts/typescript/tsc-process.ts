// Starts tsc, and reads what it prints.
import { spawn } from 'node:child_process';
import path from 'node:path';
import type { Diagnostic } from '../../base/diagnostics.js';

export function execute(
  tsc: string,
  configFile: string,
  cwd: string,
  signal: AbortSignal,
  flags: readonly string[] = [],
): Promise<string> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    // TypeScript 7's launcher starts the real compiler, so the two get a process group that can be ended as one.
    const detached = process.platform !== 'win32';
    const child = spawn(
      process.execPath,
      [tsc, '--project', configFile, '--pretty', 'false', '--listFiles', ...flags],
      {
        cwd,
        detached,
        stdio: ['ignore', 'pipe', 'pipe'],
      },
    );
    const stop = (): void => {
      try {
        if (child.pid !== undefined) process.kill(detached ? -child.pid : child.pid);
      } catch {
        // It has ended by itself.
      }
    };
    signal.addEventListener('abort', stop);
    let output = '';
    for (const stream of [child.stdout, child.stderr])
      stream.setEncoding('utf8').on('data', (chunk: string) => (output += chunk));
    child.on('error', reject).on('close', (code) => {
      signal.removeEventListener('abort', stop);
      if (code === 0 || (code !== null && /error TS\d+/.test(output))) resolve(output);
      else reject(new Error(`tsc ended unexpectedly. ${output.trim().split('\n', 1)[0]}`));
    });
  });
}

export function parseOutput(cwd: string, output: string): { errors: Diagnostic[]; files: string[] } {
  const errors: Diagnostic[] = [];
  const files: string[] = [];
  for (const block of output.split(/\r?\n(?! )/)) {
    const [, file, line, column, message] = /^(?:(.+?)\((\d+),(\d+)\): )?error (TS\d+: [^]*)$/.exec(block) ?? [];
    if (message)
      errors.push({
        message,
        remedy: 'Correct the types.',
        ...(file ? { file: path.resolve(cwd, file), line: Number(line), column: Number(column) } : {}),
      });
    else if (path.isAbsolute(block)) files.push(path.resolve(block));
  }
  return { errors, files };
}
