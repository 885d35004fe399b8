// Build files below the root, as in a site whose theme or front end has a folder of its own.
import path from 'node:path';
import { readPackageJson } from '../../shared/disk/packages.js';
import type { Description } from '../description.js';
import type { Project } from '../project.js';
import { siteFiles } from '../site-files.js';
import { LIBRARY, listOf, some } from './files.js';
import { readGrunt } from './grunt/index.js';
import { readGulp } from './gulp/index.js';

const BUILD_FILE = /\/(?:(?:gulp|grunt)file(?:\.babel|\.esm)?\.(?:[cm]?[jt]s|coffee)|webpack\.mix\.js)$/i;

/** `found` is what the root's own tools gave. Without any, a lone gulpfile or Gruntfile stands in for them. */
export async function readSubfolders(project: Project, found: readonly Description[]): Promise<Description[]> {
  const packageOf = (file: string): Project['packageJson'] =>
    readPackageJson(project.reader, path.join(project.root, file, '..')) ?? {};
  // A library that was copied into the site brings its own build file along.
  const isLibrary = (file: string): boolean => {
    const { keywords, _id: id } = packageOf(file);
    return LIBRARY.test(file) || id !== undefined || listOf(keywords).length > 2;
  };
  const files = siteFiles(project).filter(
    (file) => BUILD_FILE.test(file) && !isLibrary(file) && !found.some(({ origin }) => origin.includes(file)),
  );
  const [first] = files;
  if (!first) return [];
  const isAlone = found.every(({ pipelines }) => pipelines.length === 0);
  if (isAlone && files.length === 1 && !first.endsWith('.mix.js')) {
    const read = /gulpfile[^/]*$/i.test(first) ? readGulp : readGrunt;
    return read({ ...project, packageJson: packageOf(first) }, path.posix.dirname(first));
  }
  const text = `Not read: ${some(files)}. To move a build in a subfolder, run "rulebundle init" there.`;
  return [{ origin: '', pipelines: [], notes: [{ kind: isAlone ? 'doubt' : 'advice', text }] }];
}
