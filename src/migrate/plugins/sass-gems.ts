// Ruby's Sass found libraries among the gems. npm has the same ones.
import path from 'node:path';
import type { Project } from '../project.js';
import { importsIn } from '../sheet-imports.js';
import { siteFiles } from '../site-files.js';
import type { Effect } from './effect.js';

/** By the name that is imported: the package, in the last version that the gem's users knew, and its folder of sheets. */
const GEMS = [
  ['compass', 'compass-mixins', '', 'lib'],
  ['susy', 'susy', '@2', 'sass'],
  ['breakpoint', 'breakpoint-sass', '@2', 'stylesheets'],
  ['bourbon', 'bourbon', '@4', 'app/assets/stylesheets'],
  ['neat', 'bourbon-neat', '@1', 'app/assets/stylesheets'],
  ['modular-scale', 'modularscale-sass', '@2', 'stylesheets'],
  ['singularitygs', 'singularitygs', '@1', 'stylesheets'],
] as const;

/** For each library that the project's sheets import, and that is none of its own files. */
export function sassGems(project: Project): Effect {
  const sheets = siteFiles(project).filter(
    (file) => /\.s[ac]ss$/.test(file) && !file.split('/').includes('bower_components'),
  );
  const own = new Set(sheets.flatMap((file) => file.split('/').map((name) => path.parse(name).name.replace(/^_/, ''))));
  const names = sheets.flatMap((file) =>
    importsIn(project.reader.bytes(path.join(project.root, file)).toString(), file),
  );
  const imported = new Set(names.flatMap((name) => name.split('/', 1)));
  const used = GEMS.filter(([name]) => imported.has(name) && !own.has(name));
  if (used.length === 0) return {};
  return {
    keys: { sass: { load_paths: used.map(([, name, , folder]) => `node_modules/${name}/${folder}`) } },
    needs: used.map(([, name, version]) => name + version),
  };
}
