// gulp-typescript, whose settings may come from a project that was made earlier.
import fs from 'node:fs';
import path from 'node:path';
import { isRecord, isString } from '../../../../shared/base/guards.js';
import { jsonc } from '../../../../shared/base/libraries.js';
import type { Step } from '../../../description.js';
import { isFile } from '../../../sandbox/child/box.js';
import { argsOf, toJson, type Trace, traceOf } from '../../../sandbox/child/stand-in.js';

function configIn(file: unknown): Record<string, unknown> {
  const json: unknown = isString(file) && isFile(file) && jsonc().parse(fs.readFileSync(file, 'utf8'));
  return isRecord(json) ? json : {};
}

export function typescript(trace: Trace): Step[] {
  const project = traceOf(argsOf(trace)[0]) ?? trace;
  const [first, second] = project.links.find((link) => typeof link !== 'string') ?? [];
  const options: Record<string, unknown> = Object.assign(
    {},
    ...[configIn(first).compilerOptions, first, second].filter(isRecord),
  );
  const file = [options.outFile, options.out].find(isString);
  return [
    { plugin: 'gulp-typescript', args: [toJson(options)] },
    ...(file ? [{ plugin: 'concat', args: [path.basename(file)] }] : []),
  ];
}

/** The globs of `project.src()`. */
export function sourcesOf(config: unknown): string[] {
  const file = isString(config) ? config : 'tsconfig.json';
  const { files, include, exclude } = configIn(file);
  const globs = (list: unknown): string[] =>
    [list]
      .flat()
      .filter(isString)
      .map((each) => path.join(file, '..', each.replace(/(?:\/\*\*\/\*|(?<!\*|\.tsx?))$/, '/**/*.ts')));
  const taken = [...globs(files), ...globs(include)];
  return [...(taken.length > 0 ? taken : globs('.')), ...globs(exclude).map((glob) => `!${glob}`)];
}
