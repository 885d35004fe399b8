import type { Plugin } from 'esbuild';
import { Bundler } from '../shared/bundler.js';
import type { Options } from '../shared/config/options.js';
import { setUpContext } from './context.js';
import { hostOf } from './host.js';
import { setUpOnce } from './once.js';

export type { Options } from '../shared/config/options.js';
export { makeModule } from './sass-plugin/module.js';
export type { SassPluginOptions } from './sass-plugin/options.js';
export { sassPlugin } from './sass-plugin/plugin.js';
export { postcssModules } from './sass-plugin/postcss-modules.js';

/** Adds the bundles of `bundler.config.json` to an esbuild build. */
export function rulebundle(options: Options = {}): Plugin {
  return {
    name: 'rulebundle',
    setup(build) {
      const host = hostOf(build);
      const bundler = new Bundler(options, host);
      return isSingleBuild() ? setUpOnce(build, bundler) : setUpContext(build, bundler, host.outDir);
    },
  };
}

export default rulebundle;

/** Plugins are not told whether `build()` or `context()` set them up, but the stack shows it. A context's way suits both. */
function isSingleBuild(): boolean {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = 30;
  const frames = (new Error('Where are we?').stack ?? '')
    .split('\n')
    .filter((frame) => /[\\/]main\.js:\d+/.test(frame));
  Error.stackTraceLimit = limit;
  return frames.map((frame) => /at (?:\S+\.)?(build|context)\d* /.exec(frame)?.[1]).find(Boolean) === 'build';
}
