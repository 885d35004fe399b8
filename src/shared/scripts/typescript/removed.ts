// tsc reads files by itself, removed regions and all. This keeps that text out of what it gives back.
import fs from 'node:fs';
import path from 'node:path';
import { type Diagnostic, locateLine } from '../../base/diagnostics.js';
import { isRecord, isString, parseRecord } from '../../base/guards.js';
import { lineStarts } from '../../base/lines.js';
import { ancestors, extensionOf, inPackage, toPosix } from '../../base/paths.js';
import { decode } from '../../disk/decode.js';
import type { Reader } from '../../disk/reader.js';
import { languageOf, type Span } from '../../text/comments.js';
import { findRegions, withoutSpans } from '../../text/regions.js';

function read(reader: Reader, file: string): { whole: string; regions: Span[]; kept: string } {
  const whole = decode(reader, file);
  const regions = extensionOf(file) === '.json' ? [] : findRegions(file, whole, languageOf(file));
  return { whole, regions, kept: withoutSpans(whole, regions) };
}

/** Adds the line that an error is in. Of an error in a removed region only the code is told. */
export function withLine(reader: Reader, error: Diagnostic, file: string, line: number): Diagnostic {
  const { column = 1, message } = error;
  const { whole, regions, kept } = read(reader, file);
  const offset = (lineStarts(whole)[line - 1] ?? 0) + column - 1;
  if (!regions.some(({ start, end }) => start <= offset && offset < end))
    return { ...error, ...locateLine(file, kept, line, column) };
  return {
    ...error,
    message: `${message.split(':', 1)[0]}: There is a type error in a removed region.`,
    remedy: 'Run tsc to see it in full.',
  };
}

/**
 * If the project's files have removed regions, copies them without those below `mirror`, each at its own full path.
 * Gives the config that makes the same `.d.ts` files from the copies.
 */
export function mirrorProject(
  reader: Reader,
  files: readonly string[],
  config: string,
  mirror: string,
): string | undefined {
  const own = files.filter((file) => !inPackage(file)).map((file) => ({ file, ...read(reader, file) }));
  if (own.every(({ regions }) => regions.length === 0)) return undefined;
  const moved = (file: string): string => toPosix(path.join(mirror, path.relative(path.parse(file).root, file)));
  for (const { file, kept } of own) {
    fs.mkdirSync(path.dirname(moved(file)), { recursive: true });
    fs.writeFileSync(moved(file), kept);
  }
  for (const folder of new Set(own.flatMap(({ file }) => ancestors(path.dirname(file))))) {
    const [packages, manifest] = [path.join(folder, 'node_modules'), path.join(folder, 'package.json')];
    if (reader.kind(packages) === 'folder') fs.symlinkSync(packages, moved(packages), 'junction');
    if (reader.isFile(manifest)) fs.writeFileSync(moved(manifest), reader.bytes(manifest));
  }

  const given = parseRecord(config)?.compilerOptions;
  const options = isRecord(given) ? given : {};
  const copiesFirst = (list: unknown): string[] | undefined =>
    Array.isArray(list) ? list.filter(isString).flatMap((each) => [moved(each), each]) : undefined;
  const paths = Object.entries(isRecord(options.paths) ? options.paths : {});
  return JSON.stringify({
    compilerOptions: {
      ...options,
      rootDir: toPosix(mirror),
      rootDirs: copiesFirst(options.rootDirs),
      paths: Object.fromEntries(paths.map(([key, targets]) => [key, copiesFirst(targets)])),
    },
    files: own.map(({ file }) => moved(file)),
  });
}
