// What webpack made of an import, where esbuild makes something else of it.
import path from 'node:path';
import { semver } from '../../shared/base/libraries.js';
import { relativePosix } from '../../shared/base/paths.js';
import { findPackage, readPackageJson } from '../../shared/disk/packages.js';
import { type Chain, chainOf } from '../chain.js';
import type { Project } from '../project.js';
import { optionsIn, recordOf, textOf } from './arguments.js';
import { type Effect, type Row, SCRIPTS, type Webpack } from './effect.js';
import { inPlaceOf, MIX_VARIABLES } from './generated.js';
import { vueComponents, vueVersion } from './vue.js';

/** Takes a `Webpack`. What follows from it depends on the imports of each entry. */
export const webpack: Row = (args) => {
  const { vue, vueBuild, hasMixVariables } = optionsIn(args);
  const { isCommonJs, globalStyles } = recordOf(vue);
  return {
    on: SCRIPTS,
    bundler: {
      webpack: {
        vue: vue ? { isCommonJs: isCommonJs === true, globalStyles: textOf(globalStyles) } : undefined,
        hasMixVariables: hasMixVariables === true,
        vueBuild: vueBuild === 'common' || vueBuild === 'esm' ? vueBuild : undefined,
      },
    },
  };
};

export async function effectsOn(
  project: Project,
  { imports, uses, styleLanguages }: Chain,
  { vue, vueBuild, hasMixVariables }: Webpack,
): Promise<Effect[]> {
  const names = new Set(imports.map(({ name }) => name));
  const version = vueVersion(project) ?? '0.0.0';
  const major = semver().major(version);
  const hasComponents = [...names].some((name) => name.endsWith('.vue'));
  const build = major >= 2 && names.has('vue') && vueBuild && (major >= 3 ? 'esm-bundler' : vueBuild);
  const required = imports.filter(({ name, file, isRequired }) => isRequired && !file && !(build && name === 'vue'));
  const packages = new Set(required.map(({ name }) => name));
  const effects = (await Promise.all(Array.from(packages, (name) => moduleField(project, name)))).flat();
  if (build) {
    const files = 'node_modules/vue/{index,dist/vue.runtime.{common,esm,esm-bundler}}.js';
    const why = "Pages' templates need the build of Vue that has a compiler.";
    effects.push(inPlaceOf('vue-build', files, `require("vue/dist/vue.${build}.js")`, why));
  }
  if (hasComponents && vue && major >= 2)
    effects.push(vueComponents(version, vue, styleLanguages.has('scss') || styleLanguages.has('sass')));
  else if (hasComponents)
    effects.push({
      skipped: 'Vue single-file components are carried over only for Vue 2 and 3, where vue-loader compiled them',
    });
  if (hasMixVariables && uses().variables.some((name) => name.startsWith('MIX_'))) effects.push(MIX_VARIABLES);
  return effects;
}

/** For `require()`, esbuild takes a package's `main`. webpack took its `module`, whose `default` the code may read. */
async function moduleField(project: Project, name: string): Promise<Effect[]> {
  const { root, reader } = project;
  const folder = findPackage(reader, name, root);
  const { main, module, browser, exports } = (folder && readPackageJson(reader, folder)) || {};
  const fileOf = (field: unknown): string | undefined =>
    ['', '.js', '/index.js']
      .map((ending) => path.join(root, 'node_modules', name, (textOf(field) ?? 'index') + ending))
      .find((file) => reader.isFile(file));
  const [from, to] = module && !browser && !exports ? [fileOf(main), fileOf(module)] : [];
  if (!from || !to || from === to) return [];
  const replaced = relativePosix(root, from);
  const { imports } = await chainOf(project, relativePosix(root, to));
  // Such a module only wraps `main`.
  if (imports.some(({ file }) => file && [file, `${file}.js`, `${file}/index.js`].includes(replaced))) return [];
  const why = `webpack gave require() the ES module of ${name}.`;
  const target = JSON.stringify(`./${relativePosix(path.dirname(from), to)}`);
  return [inPlaceOf(name, replaced, `require(${target})`, why)];
}
