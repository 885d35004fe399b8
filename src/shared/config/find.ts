import path from 'node:path';
import { fail } from '../base/diagnostics.js';
import { relativePosix, resolveTyped } from '../base/paths.js';
import type { Reader } from '../disk/reader.js';
import type { Host } from './options.js';

export const CONFIG_NAME = 'bundler.config.json';

/** The config file that the user named, or else the one nearest to the root. A host with pages needs none. */
export function findConfig(
  reader: Reader,
  root: string,
  named: string | undefined,
  host: Host = {},
): string | undefined {
  if (named !== undefined) {
    const given = resolveTyped(root, named);
    const file = reader.kind(given) === 'folder' ? path.join(given, CONFIG_NAME) : given;
    if (reader.kind(file) === 'file') return file;
    fail(`The config file ${named} does not exist.`, `Correct the path. It starts at ${root}.`);
  }
  for (
    let level = [root];
    level.length > 0;
    level = level.flatMap((folder) => subfolders(reader, folder)).filter((folder) => folder !== host.outDir)
  ) {
    const found = level.map((folder) => path.join(folder, CONFIG_NAME)).filter((file) => reader.kind(file) === 'file');
    if (found.length > 1) {
      const names = found.map((file) => relativePosix(root, file)).join(' and ');
      fail(
        `Found more than one config at the same depth: ${names}.`,
        'Choose one with the "config" option or --config.',
      );
    }
    if (found[0]) return found[0];
  }
  if (host.pages?.files.some((page) => reader.isFile(page))) return undefined;
  return fail(
    `No ${CONFIG_NAME} in ${root} or its subfolders.`,
    'Run "rulebundle init" to write one, or name one with the "config" option or --config.',
  );
}

function subfolders(reader: Reader, folder: string): string[] {
  return reader
    .list(folder)
    .filter(({ name, kind, link }) => kind === 'folder' && !link && name !== 'node_modules' && !name.startsWith('.'))
    .map(({ name }) => path.join(folder, name));
}
