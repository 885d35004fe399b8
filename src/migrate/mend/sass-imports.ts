// Imports that the old build found through a load path which it computed, or on a disk that ignores letter case.
import path from 'node:path';
import { lodash } from '../../shared/base/libraries.js';
import { ancestors, inPackage, isInside, relativePosix } from '../../shared/base/paths.js';
import { walk } from '../../shared/disk/glob.js';
import type { Project } from '../project.js';
import { asOnDisk } from '../simulate/spelling.js';
import { isSass, type Mending } from './mending.js';
import { replacing } from './sass-syntax.js';

const NOT_THE_LIBRARY = /^(?:\.|node_modules$|tests?$|specs?$|docs?$|examples?$|demo$|contrib$)/;

export const sassImport: Mending = ({ message, file }, project) => {
  const [, quoted, name] = /^Can't find stylesheet to import: (?:@\w+ )?(["']?([^"']+)["']?)/.exec(message) ?? [];
  if (!quoted || !name || !file) return undefined;
  const { root, reader } = project;
  const { dir, base } = path.posix.parse(name);
  const spellings = ['', '_'].flatMap((start) =>
    ['', '.scss', '.sass'].map((ending) => ({ start, ending, file: path.posix.join(dir, start + base + ending) })),
  );

  for (const { start, ending, file: spelling } of inPackage(file) ? [] : spellings) {
    const from = path.dirname(file);
    const found = path.posix.parse(
      asOnDisk({ ...project, root: path.resolve(from, upwardsOf(name)) }, below(spelling)),
    );
    if (!reader.isFile(path.resolve(from, upwardsOf(name), found.dir, found.base))) continue;
    const right = path.posix.join(
      upwardsOf(name),
      found.dir,
      found.base.slice(start.length, found.base.length - ending.length),
    );
    const escaped = lodash().escapeRegExp(quoted);
    return replacing(
      {
        pattern: String.raw`(?<=@(?:import|use|forward)\s[^;]*)${escaped}`,
        with: quoted.replace(name, () => right).replaceAll('$', '$$$$'),
      },
      'imports in another letter case than their files, on this disk',
    );
  }

  const has = (folder: string): boolean => spellings.some((each) => reader.isFile(path.join(folder, each.file)));
  // gulp-sass and compass also looked beside the entry.
  const above = ancestors(path.dirname(file)).filter((folder) => isInside(root, folder));
  const folder = above.find(has) ?? packageFolders(project, file, name).find(has);
  if (folder === undefined) return undefined;
  const added = relativePosix(root, folder) || '.';
  return {
    change: ({ sass = {} }, paths) =>
      paths.some(isSass) &&
      !sass.load_paths?.includes(added) && { sass: { ...sass, load_paths: [...(sass.load_paths ?? []), added] } },
  };
};

const upwardsOf = (name: string): string => /^(?:\.\.\/)*/.exec(path.posix.normalize(name))?.[0] ?? '';
const below = (name: string): string => name.slice(upwardsOf(name).length);

/** The folders of the packages that are named like an import, the shallowest first. */
function packageFolders({ root, reader }: Project, importer: string, name: string): string[] {
  const word = (name.replace(/^~/, '').split(/[/.]/, 1)[0] ?? '').replace(/^_/, '').toLowerCase();
  const stores = ancestors(path.dirname(importer))
    .filter((folder) => isInside(root, folder))
    .flatMap((folder) => ['node_modules', 'bower_components'].map((store) => path.join(folder, store)));
  const packages = stores.flatMap((store) =>
    reader
      .list(store)
      .flatMap((each) => (word && each.name.toLowerCase().includes(word) ? path.join(store, each.name) : [])),
  );
  const enter = (_: string, folder: string): boolean => !NOT_THE_LIBRARY.test(folder);
  return packages
    .toSorted((a, b) => a.length - b.length)
    .flatMap((start) => {
      const files = Array.from(walk(reader, start, { depth: 6, enter }), ({ file }) => file).filter(isSass);
      const folders = files.flatMap((file) => ancestors(path.dirname(file)).filter((each) => isInside(start, each)));
      return [...new Set(folders)].toSorted((a, b) => a.length - b.length);
    });
}
