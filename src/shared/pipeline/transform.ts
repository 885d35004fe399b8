// Runs the user's transforms on one source.
import path from 'node:path';
import { answerOf } from '../base/answers.js';
import { fail, type Location, locateLine, messageOf } from '../base/diagnostics.js';
import { isCallable, isRecord, isString } from '../base/guards.js';
import { decodePath } from '../base/paths.js';
import type { Settings } from '../config/settings.js';
import type { Reader } from '../disk/reader.js';
import { dependOn, loadUserModule } from '../disk/user-modules.js';
import { describeValue } from '../sass/user-code.js';
import type { Language } from '../text/comments.js';
import { adoptMap, guessMap } from '../text/foreign-map.js';
import { type PieceMap, throughMapOf } from '../text/piece-map.js';
import { type Source, withoutMapComments } from '../text/read.js';
import { asWritten } from '../text/rewritten.js';

type Transforms = Settings['transforms'];

export interface Transformed {
  readonly text: string;
  readonly language: Language;
  /** Leads to the file as written. */
  readonly map: PieceMap;
}

export async function runTransforms(reader: Reader, source: Source, transforms: Transforms): Promise<Transformed> {
  const { file, name } = source;
  let { text, language } = source;
  let map = source.rewritten?.map();
  for (const { use, to } of transforms) {
    const label = isString(use)
      ? `The transform "${use}"`
      : `The transform ${use.name === 'use' ? 'function' : `"${use.name}"`}`;
    const result = await call(reader, use, label, file, text, (at) => (map ? asWritten(reader, map, at) : at));
    const code = isRecord(result) ? result.code : result;
    if (!isString(code))
      fail(`${label} gave ${describeValue(result)} for ${name}.`, 'Return text, or { code, map }.', { file });
    language = to ?? language;
    const bare = withoutMapComments(code.replace(/^\uFEFF/, ''), language);
    const given = (isRecord(result) && result.map) || inlineMap(bare.mapUrl);
    try {
      const step = given ? adoptMap(reader, file, text, given) : guessMap(name, text, bare.text);
      map = throughMapOf(step, name, map);
    } catch (error) {
      fail(`${label} gave a damaged source map for ${name}: ${messageOf(error)}`, 'Correct it, or return none.', {
        file,
      });
    }
    text = bare.text;
  }
  return { text, language, map: map ?? guessMap(name, text, text) };
}

async function call(
  reader: Reader,
  use: Transforms[number]['use'],
  label: string,
  file: string,
  text: string,
  trace: (at: Location) => Location,
): Promise<unknown> {
  const module = isString(use) ? await loadUserModule(reader, use, 'transform') : undefined;
  const transform = module ? module.value : use;
  // What a function has captured cannot be seen, so its results stay in this process.
  if (!module) reader.limitReuse('memory');
  if (!isCallable(transform))
    fail(`${label} does not export a function.`, 'Make its default export take (text, { path, addDependency }).', {
      file: module?.file,
    });
  try {
    return await answerOf(transform(text, { path: file, addDependency: (target: string) => dependOn(reader, target) }));
  } catch (error) {
    // It may have failed on something that it had no time to report.
    reader.limitReuse('never');
    const place = placeOf(error, file);
    const [problem = ''] = messageOf(error).replace(`${file}: `, '').trim().split('\n', 1);
    return fail(
      `${label} failed on ${reader.name(file)}: ${problem}`,
      'Correct the source, or the transform.',
      place ? trace(locateLine(file, text, ...place)) : { file },
    );
  } finally {
    module?.watch();
  }
}

/** The line and column in an error, as Babel, CoffeeScript, PostCSS and their like give them. */
function placeOf(error: unknown, file: string): [line: number, column: number] | undefined {
  if (!isRecord(error)) return undefined;
  const { loc, location } = error;
  const other = error.filename ?? error.file;
  if (isString(other) && path.isAbsolute(other) && other !== file) return undefined;
  const [line, column] = isRecord(loc)
    ? [Number(loc.line), Number(loc.column) + 1]
    : isRecord(location)
      ? [Number(location.first_line) + 1, Number(location.first_column) + 1]
      : [Number(error.line ?? error.lineno), Number(error.column)];
  return line > 0 ? [line, column || 1] : undefined;
}

function inlineMap(url: string | undefined): string | undefined {
  const [, isBase64, data] = /^data:[^,]*?(;base64)?,(.*)$/s.exec(url ?? '') ?? [];
  return data && (isBase64 ? Buffer.from(data, 'base64').toString() : decodePath(data));
}
