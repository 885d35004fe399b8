import type { Plugin } from 'vite';
import type { Options as CoreOptions } from '../shared/config/options.js';
import { buildPlugin } from './build.js';
import { cascadePlugins } from './cascade.js';
import { devPlugin } from './dev.js';
import type { Wishes } from './host.js';
import { htmlPlugins } from './html.js';
import { sassSettingsPlugin } from './sass.js';

export interface Options extends CoreOptions {
  /** Add a tag for each bundle to every HTML page that has none for it. Default `false`. */
  inject?: boolean;
  /** Bundle the classic scripts of Vite's own HTML inputs. Default: `true` where there is no config, else `false`. */
  pages?: boolean;
}

/** Adds the bundles of `bundler.config.json` to Vite's build and dev server. */
export function rulebundle({ inject = false, pages, ...options }: Options = {}): Plugin[] {
  const wishes: Wishes = { pages };
  const build = buildPlugin(options, wishes);
  const dev = devPlugin(options, wishes);
  return [
    sassSettingsPlugin(options),
    ...build.plugins,
    ...cascadePlugins(build.page),
    dev.plugin,
    ...htmlPlugins(inject, async () => (await dev.page()) ?? build.page()),
  ];
}

export default rulebundle;
