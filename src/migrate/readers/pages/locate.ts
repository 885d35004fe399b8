// Finds the file behind a URL, though the server's routes are not known.
import path from 'node:path';
import { decodePath } from '../../../shared/base/paths.js';
import type { Project } from '../../project.js';
import { siteFiles } from '../../site-files.js';
import { below, isFile } from '../files.js';
import type { WrittenUrl } from './template.js';

export interface Located {
  readonly file: string;
  /** The folder at which the written path starts. */
  readonly root: string;
  /** The URL of another file, written the same way. */
  readonly urlOf: (file: string) => string;
}

/** Tells the files that are yet to be compiled. */
export type WillExist = (file: string) => boolean;

const SERVED = ['.', 'wwwroot', 'public', 'static', 'web', 'www', 'public_html', 'webroot', 'assets'];
/** Where copies of the sources are collected. */
const COLLECTED = /^(?:staticfiles|static_?root|static_cdn|dist|build)\//;

export function locateUrl(
  project: Project,
  template: string,
  url: WrittenUrl,
  willExist: WillExist,
): Located | undefined {
  const written = path.posix.normalize(decodePath(url.path));
  const exists = (file: string): boolean => isFile(project, file) || willExist(file);
  const found = (file: string, mount = ''): Located => {
    const root = below('.', file.slice(0, -(written.length - mount.length)) || '.');
    return { file, root, urlOf: (other) => url.withPath(mount + path.posix.relative(root, other)) };
  };
  const folders = template.split('/').map((_, index, parts) => parts.slice(0, -index - 1).join('/') || '.');
  const beside = url.relative && below(folders[0] ?? '.', decodePath(url.relative));
  if (beside && beside.endsWith(written) && exists(beside)) return found(beside);
  // A partial's URLs start at the page that includes it, which lies in its folder or above. Others start at the site's root.
  const starts = (url.relative ? folders : folders.toReversed()).flatMap((folder) =>
    SERVED.map((served) => below(folder, served)),
  );
  const near = starts.map((start) => below(start, written)).find(exists);
  if (near) return found(near);
  // A server may put any folder at any URL, so the first parts of the path may be only its name for that folder.
  const parts = written.split('/');
  for (const count of [0, 1, 2, 3].filter((each) => each === 0 || (!url.relative && each < parts.length - 1))) {
    const rest = parts.slice(count).join('/');
    const matches = siteFiles(project).filter((file) => file === rest || file.endsWith(`/${rest}`));
    const [only, other] = matches.length > 1 ? matches.filter((file) => !COLLECTED.test(file)) : matches;
    if (only) return other ? undefined : found(only, written.slice(0, -rest.length));
  }
  return undefined;
}
