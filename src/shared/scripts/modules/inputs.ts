// The files of a chain, from esbuild's metafile.
import path from 'node:path';
import type { Metafile } from 'esbuild';
import { isInside } from '../../base/paths.js';
import { walk } from '../../disk/glob.js';
import type { Reader } from '../../disk/reader.js';

/** By absolute path, in the order in which the files run. */
export type Inputs = ReadonlyMap<string, Metafile['inputs'][string]>;

export function inRunOrder(reader: Reader, entry: string, { inputs }: Metafile): Inputs {
  const { base } = reader.workspace;
  const byFile = new Map(Object.entries(inputs).map(([key, input]) => [path.resolve(base, key), input]));
  const ordered = new Map<string, Metafile['inputs'][string]>();
  const visit = (file: string): void => {
    const input = byFile.get(file);
    if (!input) return;
    byFile.delete(file);
    for (const { path: name, external } of input.imports) {
      if (external && name.includes('*')) filesOfPattern(reader, file, name).forEach(visit);
      else if (!external && !/^(?:\(disabled\)|global):/.test(name)) visit(path.resolve(base, name));
    }
    ordered.set(file, input);
  };
  visit(entry);
  return ordered;
}

/**
 * For `import("./pages/" + name)`, esbuild lists folders by itself and asks no plugin. Listing them again makes them
 * inputs, so that a new file there rebuilds.
 */
function filesOfPattern(reader: Reader, importer: string, pattern: string): string[] {
  const start = path.resolve(path.dirname(importer), pattern.slice(0, pattern.lastIndexOf('/', pattern.indexOf('*'))));
  const depth = pattern.includes('**') ? Infinity : 0;
  return Array.from(
    walk(reader, start, { depth, enter: (real) => isInside(reader.real(start), real) }),
    ({ real }) => real,
  );
}
