import type { Plugin } from 'esbuild';
import type { Options } from '../shared/config/options.js';
import { setUp } from './session.js';

export type { Options } from '../shared/config/options.js';
export { makeModule } from './sass-plugin/module.js';
export type { SassPluginOptions } from './sass-plugin/options.js';
export { sassPlugin } from './sass-plugin/plugin.js';
export { postcssModules } from './sass-plugin/postcss-modules.js';

let instances = 0;

/** Adds the bundles of `bundler.config.json` to an esbuild build. */
export function rulebundle(options: Options = {}): Plugin {
  const id = instances++;
  return { name: 'rulebundle', setup: (build) => setUp(build, options, id) };
}

export default rulebundle;
