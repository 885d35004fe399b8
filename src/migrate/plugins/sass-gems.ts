// Ruby's Sass found libraries among the gems. npm has the same ones.
import path from 'node:path';
import { isHidden, walk } from '../../shared/disk/glob.js';
import type { Project } from '../project.js';
import { importsIn } from '../sheet-imports.js';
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
export function sassGems({ root, reader }: Project): Effect {
  const enter = (_: string, name: string): boolean =>
    !isHidden(name) && !/^(?:node_modules|bower_components)$/.test(name);
  const sheets = [...walk(reader, root, { enter })].filter(({ file }) => /\.s[ac]ss$/.test(file));
  const own = new Set(
    sheets.flatMap(({ relative }) => relative.split('/').map((name) => path.parse(name).name.replace(/^_/, ''))),
  );
  const imported = new Set(
    sheets.flatMap(({ file }) => importsIn(reader.bytes(file).toString(), file)).flatMap((name) => name.split('/', 1)),
  );
  const used = GEMS.filter(([name]) => imported.has(name) && !own.has(name));
  if (used.length === 0) return {};
  return {
    keys: { sass: { load_paths: used.map(([, name, , folder]) => `node_modules/${name}/${folder}`) } },
    needs: used.map(([, name, version]) => name + version),
  };
}
