// Ruby's Sass found libraries among the gems. npm has the same ones.
import path from 'node:path';
import { decode } from '../../shared/disk/decode.js';
import { isHidden, walk } from '../../shared/disk/glob.js';
import { isTrivia, tokenize } from '../../shared/text/css-tokens.js';
import type { Project } from '../project.js';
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
  const imported = new Set(sheets.flatMap(({ file }) => importsIn(decode(reader, file))));
  const used = GEMS.filter(([name]) => imported.has(name) && !own.has(name));
  if (used.length === 0) return {};
  return {
    keys: { sass: { load_paths: used.map(([, name, , folder]) => `node_modules/${name}/${folder}`) } },
    needs: used.map(([, name, version]) => name + version),
  };
}

/** The first name of each path. The indented syntax needs no quotes. */
function importsIn(text: string): string[] {
  const tokens = tokenize(text, 'scss').filter((token) => !isTrivia(token));
  let isInList = false;
  return tokens.flatMap(({ type, value }, index) => {
    const before = tokens[index - 1];
    isInList = before?.raw === '@import' || (isInList && (type === 'comma-token' || before?.type === 'comma-token'));
    return isInList && type !== 'comma-token' ? value.split('/', 1) : [];
  });
}
