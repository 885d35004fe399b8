// On Windows and macOS, a build file may spell a path in another letter case than the disk does.
import path from 'node:path';
import { isInside } from '../../shared/base/paths.js';
import type { Pipeline } from '../description.js';
import type { Project } from '../project.js';
import { tidy } from './sources.js';

/** A path or glob, with each name that exists only in another case spelled that way. */
export function asOnDisk(project: Project, written: string): string {
  if (written.startsWith('!')) return `!${asOnDisk(project, written.slice(1))}`;
  const { root, reader } = project;
  const names: string[] = [];
  for (const name of written.split('/')) {
    const folder = path.join(root, ...names);
    const listed = isInside(root, folder) && reader.kind(folder) === 'folder' ? reader.list(folder) : [];
    const alike = listed.map((each) => each.name).filter((each) => each.toLowerCase() === name.toLowerCase());
    names.push(alike.includes(name) ? name : (alike[0] ?? name));
  }
  return names.join('/');
}

export function spelledAsOnDisk(project: Project, pipeline: Pipeline): Pipeline {
  const spell = (text: string): string => asOnDisk(project, tidy(text));
  const { sources, base, out } = pipeline;
  return {
    ...pipeline,
    sources: sources.map((each) => (typeof each === 'string' ? spell(each) : spelledAsOnDisk(project, each))),
    base: base && spell(base),
    out: out && spell(out),
  };
}
