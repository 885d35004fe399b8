// A load such as `@import "parts/*"` stands for the matching files, in the rule's order.
import path from 'node:path';
import type { Importer } from 'sass';
import { decodePath, encodePath, relativePosix } from '../base/paths.js';
import { inOrder, type Order, parseGlob, walk } from '../disk/glob.js';
import type { SassLoader } from './loader.js';
import { searchPaths } from './search.js';

/** It comes last, so a file with such a name and the user's own glob importer both win. */
export function globImporter(loader: SassLoader, order: Order): Importer<'sync'> {
  const { reader, settings } = loader;
  return loader.importer((url, context) => {
    const pattern = decodePath(url);
    if (!/[*{]/.test(pattern)) return null;
    const asker = loader.asker(context);
    const from = path.dirname(asker);
    const glob = parseGlob(from, pattern);
    if (!glob) return null;
    const folder = pattern.slice(0, pattern.length - glob.pattern.length);
    const base = [
      glob.base,
      ...(reader.kind(glob.base) === 'folder' ? [] : searchPaths(reader, settings, folder, from)),
    ].find((each) => reader.kind(each) === 'folder');
    if (!base) return null;
    const all = inOrder([...walk(reader, base, glob)], order);
    const paths = new Set(all.map(({ file }) => file));
    const loads = all.flatMap(({ file, relative }) => {
      const [, stem, variant = ''] = /^(.*?)(?:\.([^./]+))?\.s[ac]ss$/.exec(relative) ?? [];
      if (stem === undefined || file === asker || file === loader.entry) return [];
      // Loading the base file brings these in.
      const isVariant = variant === 'import' || settings.environments.includes(variant);
      if (isVariant && paths.has(path.join(base, stem + path.extname(file)))) return [];
      const bare = relative.slice(0, -'.scss'.length);
      const spellings = [relative, bare].flatMap((each) => [each, each.replace(/(^|\/)_([^/]*)$/, '$1$2')]);
      if (!spellings.some((each) => glob.matches(each))) return [];
      return `${context.fromImport ? '@import' : '@forward'} "./${encodePath(relativePosix(from, file))}";\n`;
    });
    return loader.virtual(pattern, { contents: loads.join(''), beside: asker });
  });
}
