// What the project's own modules below an entry import.
import path from 'node:path';
import { build, type Plugin } from 'esbuild';
import { relativePosix } from '../shared/base/paths.js';
import type { Project } from './project.js';

export interface Import {
  /** As written. */
  readonly name: string;
  /** From the root, and still without an extension that was left out. Missing for a package. */
  readonly file?: string;
}

const ASSET = /\.(?:vue|s[ac]ss|css|less|styl|html|svg|png|jpe?g|gif|json)$/;

/** `text` is that of an entry which is not on disk yet. A module that does not parse is left to the build to report. */
export async function chainOf(
  { root, reader }: Project,
  entry: string,
  text = `require(${JSON.stringify(`./${entry}`)})`,
): Promise<{ imports: Import[]; code: string }> {
  const imports: Import[] = [];
  const collect: Plugin = {
    name: 'collect',
    setup(host) {
      host.onResolve({ filter: /^/ }, ({ path: written, resolveDir }) => {
        const isLocal = written.startsWith('.');
        const name = isLocal && reader.isFile(path.resolve(resolveDir, `${written}.vue`)) ? `${written}.vue` : written;
        imports.push({ name, file: isLocal ? relativePosix(root, path.resolve(resolveDir, name)) : undefined });
        return isLocal && !ASSET.test(name) ? undefined : { external: true };
      });
    },
  };
  const result = await build({
    absWorkingDir: root,
    stdin: { contents: text, resolveDir: root },
    bundle: true,
    write: false,
    loader: { '.js': 'jsx' },
    logLevel: 'silent',
    minifyWhitespace: true,
    define: { 'require.context': 'webpackContext' },
    plugins: [collect],
  }).catch(() => undefined);
  return {
    imports: imports.filter(({ file }) => file !== entry).toSorted((a, b) => (a.name < b.name ? -1 : 1)),
    code: result?.outputFiles[0]?.text ?? '',
  };
}
