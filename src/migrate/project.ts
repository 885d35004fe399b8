import { Disk } from '../shared/disk/disk.js';
import { type PackageJson, readPackageJson } from '../shared/disk/packages.js';
import { Reader } from '../shared/disk/reader.js';
import { Workspace } from '../shared/disk/workspace.js';
import type { Description } from './description.js';

/** The site that is being moved. */
export interface Project {
  /** A real path. Nothing outside it is scanned. */
  readonly root: string;
  readonly reader: Reader;
  /** Empty if there is none. */
  readonly packageJson: PackageJson;
  /** Whether build files may be run. */
  readonly mayRun: boolean;
  /** Tells the user at once, such as that a file is about to be run. */
  readonly say: (text: string) => void;
}

/** Gives nothing for a project that does not use its tool. It never throws on bad input, but notes a doubt. */
export type ToolReader = (project: Project) => readonly Description[] | Promise<readonly Description[]>;

export function openProject(root: string, mayRun: boolean, say: Project['say']): Project {
  const reader = new Reader(new Workspace(new Disk(), root));
  return { root, reader, packageJson: readPackageJson(reader, root) ?? {}, mayRun, say };
}
