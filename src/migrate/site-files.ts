import { isInside } from '../shared/base/paths.js';
import { isHidden, walk } from '../shared/disk/glob.js';
import type { Project } from './project.js';

const NOT_THE_SITE = /^(?:coverage|tmp|bin|obj|venv|site-packages|__pycache__|_site|wp-admin|wp-includes)$/;
const MAX_DEPTH = 12;

const listings = new WeakMap<Project, readonly string[]>();

/** Every file but those of packages, caches and dot folders. */
export function siteFiles(project: Project): readonly string[] {
  const { reader, root } = project;
  const enter = (folder: string, name: string): boolean =>
    !isHidden(name) && !NOT_THE_SITE.test(name) && isInside(root, folder);
  const files =
    listings.get(project) ?? Array.from(walk(reader, root, { depth: MAX_DEPTH, enter }), ({ relative }) => relative);
  listings.set(project, files);
  return files;
}
