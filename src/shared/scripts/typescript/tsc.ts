// Runs the project's own tsc, which works with every version: TypeScript 7 has no classic API.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { type Diagnostic, fail } from '../../base/diagnostics.js';
import { isString } from '../../base/guards.js';
import { inPackage, isInside } from '../../base/paths.js';
import { freshStat } from '../../disk/disk.js';
import { findPackage, readPackageJson } from '../../disk/packages.js';
import type { Reader } from '../../disk/reader.js';
import { projectFinder } from '../../disk/tsconfig.js';
import { checkConfig } from './check-config.js';
import { mirrorProject, withLine } from './removed.js';
import type { TypeScriptSettings } from './settings.js';
import { execute, parseOutput } from './tsc-process.js';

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
  const projectFor = projectFinder(reader, settings.tsconfig);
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
      const { errors: all, files } = parseOutput(
        base,
        await execute(path.join(folder, 'bin/tsc'), configFile, base, signal),
      );
      // As in tsc, a project that this one refers to answers for its own files.
      const found = all.filter(({ file }) => !file || projectFor(file) === settings.tsconfig);
      // An option that this version no longer knows must not stop the check.
      const known = refused.size;
      for (const { file, line = 0 } of found)
        if (file === configFile) refused.add(/^\s*"(\w+)":/.exec(text.split('\n')[line - 1] ?? '')?.[1] ?? '');
      if (refused.size > known) continue;

      const own =
        found.length > 0 ? await checkAsWritten(settings, path.join(folder, 'bin/tsc'), base, signal) : undefined;
      const errors = own ? agreedOn(found, own) : found;
      recordInputs(reader, [...files, ...(own?.files ?? [])], folder, started);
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

type Output = ReturnType<typeof parseOutput>;

/** Our translation keeps old projects passing, but is not the project's own check. That one gets a say too, if it can run. */
async function checkAsWritten(
  { tsconfig, origin, isOverridden }: TypeScriptSettings,
  tsc: string,
  cwd: string,
  signal: AbortSignal,
): Promise<Output | undefined> {
  if (!tsconfig || origin === 'tsc_opts' || isOverridden) return undefined;
  const quiet = [
    '--noEmit',
    '--emitDeclarationOnly',
    'false',
    '--composite',
    'false',
    '--incremental',
    'false',
    '--tsBuildInfoFile',
    'null',
  ];
  const output = parseOutput(cwd, await execute(tsc, tsconfig.path, cwd, signal, quiet));
  // An error in the options ends tsc before it has checked anything.
  return output.errors.every(({ file }) => file && !file.endsWith('.json')) ? output : undefined;
}

/** The errors that both checks find, and those in files that only ours looked at. If they share none, the project's own count. */
function agreedOn(ours: readonly Diagnostic[], own: Output): Diagnostic[] {
  const seen = new Set(own.files);
  const places = new Set(own.errors.map(({ file, line }) => `${file}:${line}`));
  const isUnseen = (file: string | undefined): boolean =>
    !!file && !seen.has(file) && !inPackage(file) && !file.endsWith('.json');
  const agreed = ours.filter(({ file, line }) => places.has(`${file}:${line}`) || isUnseen(file));
  return agreed.length > 0 ? agreed : own.errors;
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
