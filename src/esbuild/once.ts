import type { PluginBuild } from 'esbuild';
import { type Build, withTypes } from '../shared/output/build.js';
import type { Bundler } from '../shared/bundler.js';
import { finish } from '../shared/watch/session.js';
import { workingFolder } from './host.js';
import { toMessages } from './messages.js';
import { addToResult } from './result.js';

/** For `esbuild.build()`: nothing is served, so we write the files ourselves, atomically and only if they changed. */
export function setUpOnce(host: PluginBuild, bundler: Bundler): void {
  let build: Build | undefined;
  host.onStart(async () => {
    build = await withTypes(await bundler.build());
    return { errors: toMessages(build.errors), warnings: toMessages(build.warnings) };
  });
  host.onEnd(async (result) => {
    try {
      if (!build || result.errors.length > 0) return undefined;
      addToResult(result, build, workingFolder(host.initialOptions));
      if (host.initialOptions.write === false) return undefined;
      const { errors, warnings } = await finish(bundler, { ...build, warnings: [] });
      return {
        errors: toMessages(errors),
        warnings: toMessages(warnings.filter((each) => !build?.warnings.includes(each))),
      };
    } finally {
      // onDispose would come after the caller's promise has settled.
      await bundler.dispose();
    }
  });
}
