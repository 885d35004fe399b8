import type { Plugin } from 'vite';
import { loadConfig, rootOf } from '../shared/config/load.js';
import type { Options } from '../shared/config/options.js';
import { handOver } from '../shared/sass/handover.js';
import { Disk } from '../shared/disk/disk.js';
import { Reader } from '../shared/disk/reader.js';
import { Workspace } from '../shared/disk/workspace.js';

/** Gives the Sass files that Vite imports itself the config's load paths, importers and functions. */
export function sassSettingsPlugin(options: Options): Plugin {
  return {
    name: 'rulebundle:sass',
    async config({ root }) {
      try {
        const reader = new Reader(new Workspace(new Disk(), rootOf(options, { root })));
        const settings = await handOver(loadConfig(reader, options, { root }));
        return settings.loadPaths.length > 0 || settings.importers
          ? { css: { preprocessorOptions: { scss: { ...settings }, sass: { ...settings } } } }
          : undefined;
      } catch {
        // The build reports a broken config, and must get the chance to recover from it.
        return undefined;
      }
    },
  };
}
