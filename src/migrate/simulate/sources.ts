// The files that a pipeline starts with: those on disk, and what earlier pipelines wrote.
import path from 'node:path';
import { isString, parseRecord } from '../../shared/base/guards.js';
import { decode } from '../../shared/disk/decode.js';
import { picomatch } from '../../shared/base/libraries.js';
import { byCodePoint, isInside, relativePosix } from '../../shared/base/paths.js';
import { expandBraces, inOrder, isHidden, parseGlob, walk } from '../../shared/disk/glob.js';
import type { Pipeline } from '../description.js';
import type { Project } from '../project.js';
import type { Item } from './item.js';

export interface World {
  readonly project: Project;
  /** By path. */
  readonly written: ReadonlyMap<string, Item>;
  /** Files on disk that are old outputs. */
  readonly stale: ReadonlySet<string>;
  readonly onMissing: (pattern: string, isInstallable: boolean) => void;
}

/** An item, with the path at which it was found. */
export type Found = Item & { readonly at?: string };

const PACKAGE_FOLDERS = /^(?:.*\/)?(?:node_modules|bower_components|jspm_packages)\/(?:@[^/]+\/)?[^/]+/;

/** The folder of the package that a path lies in. */
export function packageFolderOf({ root, reader }: Project, file: string): string | undefined {
  const settings = path.join(root, '.bowerrc');
  const moved = reader.isFile(settings) ? parseRecord(decode(reader, settings))?.directory : undefined;
  const bower = isString(moved) ? `${tidy(moved)}/` : undefined;
  if (bower && file.startsWith(bower)) return bower + (file.slice(bower.length).split('/', 1)[0] ?? '');
  return PACKAGE_FOLDERS.exec(file)?.[0];
}

/** A list's item as a config would have it. */
export function tidy(pattern: string): string {
  const sign = /^!(?!\()/.test(pattern) ? '!' : '';
  return sign + path.posix.normalize(pattern.slice(sign.length).replaceAll('\\', '/')).replace(/(?<=.)\/$/, '');
}

export function matcher(glob: string): (file: string) => boolean {
  const matches = picomatch()(glob, { dot: true, nonegate: true });
  return (file) => file === glob || matches(file);
}

export function filesOf(world: World, { sources, order, base }: Pipeline, pattern: string): Found[] {
  const { root, reader } = world.project;
  const negations = sources.flatMap((each) => (typeof each === 'string' && /^!(?!\()/.test(each) ? tidy(each) : []));
  const exists = (file: string): boolean =>
    world.written.has(file) || (reader.isFile(path.join(root, file)) && !world.stale.has(file));
  const start = parseGlob(root, pattern)?.base ?? path.resolve(root, pattern);
  const folder =
    exists(pattern) || !parseGlob(root, pattern)
      ? reader.kind(start) === 'folder'
        ? start
        : path.dirname(path.resolve(root, pattern))
      : start;
  const found = (file: string, isAbsent?: boolean): Found => {
    const relative = relativePosix(base === undefined ? folder : path.resolve(root, base), path.resolve(root, file));
    const earlier = world.written.get(file);
    if (earlier) return { ...earlier, relative, at: file, writtenAt: file };
    return { relative, at: file, kind: 'copy', keys: {}, parts: [{ file, pattern, negations, order, isAbsent }] };
  };
  if (exists(pattern)) return [found(pattern)];
  const isPackage = packageFolderOf(world.project, pattern) !== undefined;
  const files =
    isInside(root, start) || isPackage
      ? expandBraces(pattern).flatMap((each) => (exists(each) ? each : scan(world, each, order)))
      : [];
  // grunt sorts all that a pattern matches, across its braces.
  if (order === 'locale') files.sort((a, b) => a.localeCompare(b, 'en'));
  if (files.length > 0) return [...new Set(files)].map((file) => found(file));
  const isInstallable =
    isPackage && reader.kind(path.resolve(root, packageFolderOf(world.project, pattern) ?? '.')) === 'none';
  world.onMissing(pattern, isInstallable);
  return isInstallable ? [found(pattern, true)] : [];
}

function scan({ project, written, stale }: World, pattern: string, order: Pipeline['order']): string[] {
  const { root, reader } = project;
  const isPackage = packageFolderOf(project, pattern) !== undefined;
  const glob = parseGlob(root, pattern) ?? parseGlob(root, `${pattern}/**`);
  if (!glob) return [];
  const enter = (real: string, name: string): boolean => !isHidden(name) && (isInside(root, real) || isPackage);
  const onDisk = Array.from(walk(reader, glob.base, { depth: glob.depth, enter }), ({ file }) =>
    relativePosix(root, file),
  ).filter((file) => !stale.has(file));
  const matches = [...new Set([...onDisk, ...written.keys()])]
    .map((file) => ({ file, real: file, relative: relativePosix(glob.base, path.resolve(root, file)) }))
    .filter(({ relative }) => !relative.startsWith('../') && glob.matches(relative))
    .toSorted((a, b) => byCodePoint(a.relative.replaceAll('/', '\0'), b.relative.replaceAll('/', '\0')));
  return inOrder(matches, order ?? 'depth-first').map(({ file }) => file);
}
