// Runs the project's own tsc, which works with every version: TypeScript 7 has no classic API.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { type Diagnostic, fail } from '../../base/diagnostics.js';
import { isString } from '../../base/guards.js';
import { inPackage, isInside } from '../../base/paths.js';
import { freshStat } from '../../disk/disk.js';
import { findPackage, readPackageJson } from '../../disk/packages.js';
import type { Reader } from '../../disk/reader.js';
import { checkConfig } from './check-config.js';
import { mirrorProject, withLine } from './removed.js';
import type { TypeScriptSettings } from './settings.js';

export interface TscResult {
  /** Their files are workspace names. */
  readonly errors: readonly Diagnostic[];
  /** `.d.ts` texts by the workspace names that they would have beside their sources. */
  readonly declarations: readonly (readonly [name: string, text: string])[];
}

export async function runTsc(
  reader: Reader,
  settings: TypeScriptSettings,
  entries: readonly string[],
  declare: boolean,
  signal: AbortSignal,
): Promise<TscResult> {
  const { base } = reader.workspace;
  const folder = findPackage(reader, 'typescript', settings.tsconfig ? path.dirname(settings.tsconfig.path) : base);
  const version = folder && readPackageJson(reader, folder)?.version;
  if (!folder || !isString(version))
    fail(
      'Checking types and writing .d.ts files need the package typescript, which this project does not have.',
      'Run "npm install --save-dev typescript", or turn off "typecheck" and "declaration".',
    );

  const temporary = fs.mkdtempSync(path.join(os.tmpdir(), 'rulebundle-tsc-'));
  const configFile = path.join(temporary, 'tsconfig.json');
  const declarationDir = declare ? path.join(temporary, 'out') : undefined;
  const started = Date.now();
  try {
    const refused = new Set<string>();
    for (;;) {
      const text = JSON.stringify(
        checkConfig(reader, { settings, entries, major: Number.parseInt(version, 10), declarationDir, refused }),
        null,
        1,
      );
      fs.writeFileSync(configFile, text);
      const { errors, files } = parseOutput(
        base,
        await execute(path.join(folder, 'bin/tsc'), configFile, base, signal),
      );
      // An option that this version no longer knows must not stop the check.
      const known = refused.size;
      for (const { file, line = 0 } of errors)
        if (file === configFile) refused.add(/^\s*"(\w+)":/.exec(text.split('\n')[line - 1] ?? '')?.[1] ?? '');
      if (refused.size > known) continue;

      recordInputs(reader, files, folder, started);
      if (errors.length > 0) reader.limitReuse('never');
      const mirrored = declarationDir && mirrorProject(reader, files, text, path.join(temporary, 'mirror'));
      if (mirrored) {
        fs.rmSync(declarationDir, { recursive: true, force: true });
        fs.writeFileSync(configFile, mirrored);
        await execute(path.join(folder, 'bin/tsc'), configFile, base, signal);
      }
      return {
        errors: errors.map((error) =>
          withSource(
            reader,
            error.file === configFile ? { ...error, file: settings.tsconfig?.path, line: undefined } : error,
          ),
        ),
        declarations: collect(reader, declarationDir),
      };
    }
  } finally {
    fs.rmSync(temporary, { recursive: true, force: true });
  }
}

function execute(tsc: string, configFile: string, cwd: string, signal: AbortSignal): Promise<string> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    // TypeScript 7's launcher starts the real compiler, so the two get a process group that can be ended as one.
    const detached = process.platform !== 'win32';
    const child = spawn(process.execPath, [tsc, '--project', configFile, '--pretty', 'false', '--listFiles'], {
      cwd,
      detached,
      stdio: ['ignore', 'pipe', 'pipe'],
    });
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

function parseOutput(cwd: string, output: string): { errors: Diagnostic[]; files: string[] } {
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

/** tsc read these by itself. The project's folders are listed too, since a new file there may be included. */
function recordInputs(reader: Reader, files: readonly string[], typescript: string, started: number): void {
  for (const file of files) {
    if (isInside(typescript, file) || /[\\/]@typescript[\\/]/.test(file)) continue;
    reader.watch(file);
    if (!inPackage(reader.name(file))) reader.list(path.dirname(file));
    if ((freshStat(file)?.ctimeMs ?? 0) >= started) reader.limitReuse('never');
  }
  // A new folder under `include` is not seen, so the result stays out of later processes.
  reader.limitReuse('memory');
}

function withSource(reader: Reader, error: Diagnostic): Diagnostic {
  const { file, line } = error;
  if (!file) return error;
  return {
    ...(line && reader.isFile(file) ? withLine(reader, error, file, line) : error),
    file: reader.name(file),
  };
}

function collect(reader: Reader, folder: string | undefined): TscResult['declarations'] {
  if (!folder || !fs.existsSync(folder)) return [];
  const names = fs
    .readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .filter((name) => /\.d\.[cm]?ts$/.test(name));
  return names.map(
    (name) =>
      [
        reader.name(path.join(path.parse(reader.workspace.base).root, name)),
        fs.readFileSync(path.join(folder, name), 'utf8'),
      ] as const,
  );
}
