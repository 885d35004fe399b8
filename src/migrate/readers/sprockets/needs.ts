// Finds the names that a site's assets ask for and do not have, and the packages that have them.
import path from 'node:path';
import { splitSpecifier } from '../../../shared/disk/packages.js';
import type { Note } from '../../description.js';
import { recordOf } from '../../plugins/arguments.js';
import type { Project } from '../../project.js';
import { below, some } from '../files.js';
import { namesAskedBy, stemOf } from '../imports.js';
import { type Gem, GEMS } from './gems.js';
import { isSheet } from './settings.js';

export function gemsFor(
  project: Project,
  code: readonly string[],
  loadPaths: readonly string[],
  gems: ReadonlyMap<string, string | undefined>,
  notes: Note[],
): { used: Gem[]; packages: string[] } {
  const own = new Set(code.map((file) => `${isSheet(file)} ${stemOf(file)}`));
  const declared = { ...recordOf(project.packageJson.dependencies), ...recordOf(project.packageJson.devDependencies) };
  const used = new Map<Gem, string[]>();
  const unknown = new Set<string>();
  for (const file of code)
    for (const name of namesAskedBy(project, file)) {
      const isOwn = [path.posix.dirname(file), ...loadPaths].some((folder) =>
        own.has(`${isSheet(file)} ${stemOf(below(folder, name))}`),
      );
      if (isOwn || /^\.|\*|:|^\/\//.test(name)) continue;
      const [gem = '', row] = GEMS.find(([each, { provides }]) => gems.has(each) && provides.test(stemOf(name))) ?? [];
      const version = gems.get(gem);
      if (row)
        used.set(
          row,
          row.packages.map((each) => each.replace(/@\$$/, version ? `@${version}` : '')),
        );
      else if (!(splitSpecifier(name)[0] in declared)) unknown.add(name);
    }
  const packages = [...new Set([...used.values()].flat())];
  if (unknown.size > 0)
    notes.push({
      kind: 'doubt',
      text: `Gems seem to bring ${some([...unknown], 12)}. Copy those files into vendor/assets, and run init again.`,
    });
  for (const each of packages) {
    const [, name = '', major] = /^(turbolinks|bootstrap-sass)@(\d)$/.exec(each) ?? [];
    const version = gems.get(name);
    if (version && !version.startsWith(major ?? ''))
      notes.push({
        kind: 'doubt',
        text: `The site has ${name} ${version}, and npm's ${each} behaves differently. To keep yours, copy the gem's files into vendor/assets, and run init again.`,
      });
  }
  return { used: [...used.keys()], packages };
}
