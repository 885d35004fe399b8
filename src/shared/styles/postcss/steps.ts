import { autoprefixer } from '../../base/libraries.js';
import { step } from '../../cache/way.js';
import type { StyleStep } from '../sheet.js';
import { selectBrowsers } from './browsers.js';
import { loadSetup } from './config.js';
import { runPlugins } from './run.js';

export const runPostcss: StyleStep = step(
  ({ postcss }) => postcss,
  async (style, given, reader, { esbuild }) =>
    runPlugins(reader, style, await loadSetup(reader, esbuild, style.file, given)),
);

export const autoprefix: StyleStep = step(
  (settings) => settings.autoprefix,
  async (style, given, reader) => {
    const browsers = await selectBrowsers(reader, style.file, given === true ? undefined : given);
    // A prefix that someone wrote may be for a browser that the list has forgotten.
    const plugin = autoprefixer()({ overrideBrowserslist: browsers, remove: false });
    return runPlugins(reader, style, { plugins: [plugin] });
  },
);
