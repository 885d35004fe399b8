// The files that a script with a tag of its own loads from where it lies. They are copied along with it.
import path from 'node:path';
import { extensionOf, isInside, relativePosix } from '../../base/paths.js';
import { isHidden, walk } from '../../disk/glob.js';
import type { Reader } from '../../disk/reader.js';
import { parse } from '../../scripts/syntax.js';
import { mayBeCopied } from '../../styles/public-files.js';
import { readSource } from '../../text/read.js';

export interface Companion {
  readonly name: string;
  /** From the script's folder. */
  readonly relative: string;
  readonly contents: Buffer;
}

const CODE = ['.js', '.mjs', '.css'];
const DATA = ['.json', '.html', '.htm', '.txt', '.xml', '.wasm', '.swf'];
const TOOL_FILES = /^(?:package(?:-lock)?|bower|composer|tsconfig|bundler\.config)\.json$/;

/** What a browser can use below a script's folder. `site` are the folders that hold more than a library, and `outs` those of outputs. */
export function folderOf(
  reader: Reader,
  script: string,
  { site, outs }: { site: readonly string[]; outs: readonly string[] },
): Companion[] {
  const folder = path.dirname(script);
  if (site.some((root) => isInside(folder, root))) {
    reader.warn({
      kind: 'own-folder',
      message: `${reader.name(script)} may load files from its own folder. That folder holds the whole site, so it was not copied.`,
      remedy: 'Copy what the script needs with a rule that has "opts": ["copy"], or move it to a folder of its own.',
      file: script,
    });
    return [];
  }
  const isUsable = (file: string): boolean =>
    [...CODE, ...DATA].includes(extensionOf(file)) &&
    !isHidden(path.basename(file)) &&
    !TOOL_FILES.test(path.basename(file));
  return [...walk(reader, folder, { enter: (real, name) => !isHidden(name) && !outs.includes(real) })]
    .filter(({ file, real }) => (isUsable(file) && isUsable(real)) || mayBeCopied(reader, file, folder))
    .map(({ file }) => companion(reader, folder, file));
}

/** A module, and those that it imports by relative paths. */
export function modulesOf(reader: Reader, script: string): Companion[] {
  const files = new Set([script]);
  for (const file of files) {
    const { text } = readSource(reader, file, 'js', false);
    const { staticImports, staticExports, dynamicImports } = parse(file, text, 'js').module;
    const requests = [
      ...[...staticImports, ...staticExports.flatMap(({ entries }) => entries)].map(
        ({ moduleRequest }) => moduleRequest?.value ?? '',
      ),
      ...dynamicImports.map(({ moduleRequest: { start, end } }) => text.slice(start + 1, end - 1)),
    ];
    for (const request of /\.m?js$/i.test(file) ? requests.filter((each) => /^\.\.?\//.test(each)) : []) {
      const target = path.resolve(path.dirname(file), request.replace(/[?#].*/s, ''));
      if (
        [target, reader.real(target)].every((each) => [...CODE, '.json'].includes(extensionOf(each))) &&
        reader.isFile(target)
      )
        files.add(target);
    }
  }
  return Array.from(files, (file) => companion(reader, path.dirname(script), file));
}

/** Byte for byte, unless it has text to remove. */
function companion(reader: Reader, folder: string, file: string): Companion {
  const bytes = reader.bytes(file);
  const mayHaveRegions =
    CODE.includes(extensionOf(file)) && /#\0?b\0?u\0?n\0?d\0?l\0?e\0?r/i.test(bytes.toString('latin1'));
  const source = mayHaveRegions ? readSource(reader, file) : undefined;
  return {
    name: reader.name(file),
    relative: relativePosix(folder, file),
    contents: source?.regions.length ? Buffer.from(source.text) : bytes,
  };
}
