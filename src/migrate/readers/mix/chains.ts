// What webpack and browserify gave an import chain, and a config cannot.
import path from 'node:path';
import { build, type Plugin } from 'esbuild';
import type { Note } from '../../description.js';
import type { Project } from '../../project.js';

const ASSET = /\.(?:vue|s[ac]ss|css|less|styl|html|svg|png|jpe?g|gif|json)$/;

/** Looks at the project's own modules below an entry. One that does not parse is left to the build to report. */
export async function doubtsAbout({ root, reader }: Project, entry: string): Promise<Note[]> {
  const imported: string[] = [];
  const collect: Plugin = {
    name: 'collect',
    setup(host) {
      host.onResolve({ filter: /^/ }, ({ path: name, kind, resolveDir }) => {
        if (kind === 'entry-point') return undefined;
        const isLocal = name.startsWith('.');
        const full = isLocal && reader.isFile(path.resolve(resolveDir, `${name}.vue`)) ? `${name}.vue` : name;
        imported.push(full);
        return isLocal && !ASSET.test(full) ? undefined : { external: true };
      });
    },
  };
  const result = await build({
    absWorkingDir: root,
    entryPoints: [`./${entry}`],
    bundle: true,
    write: false,
    loader: { '.js': 'jsx' },
    logLevel: 'silent',
    minifyWhitespace: true,
    define: { 'require.context': 'webpackContext' },
    plugins: [collect],
  }).catch(() => undefined);
  const code = result?.outputFiles[0]?.text ?? '';
  const first = (pattern: RegExp): string | undefined => imported.toSorted().find((name) => pattern.test(name));
  const [component, sheet] = [first(/\.vue$/), first(/\.(?:s[ac]ss|css|less|styl)$/)];
  const variable = /\bprocess\.env\.MIX_\w+/.exec(code)?.[0];
  const texts = [
    component &&
      `imports Vue single-file components, such as ${component}. They cannot be moved: keep a tool that compiles them for this entry.`,
    sheet &&
      `imports ${sheet}, which the old script put into the page. It now goes to a stylesheet beside the script, which needs a <link>.`,
    variable && `reads ${variable}. Give it a value with "define".`,
    code.includes('webpackContext(') && 'calls require.context, which only webpack has. Import those files by name.',
  ];
  return texts.flatMap((text) => (text ? [{ kind: 'doubt', text: `${entry} ${text}` }] : []));
}
