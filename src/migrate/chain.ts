// What the project's own modules below an entry import.
import path from 'node:path';
import { build, type Plugin } from 'esbuild';
import { parse5 } from '../shared/base/libraries.js';
import { relativePosix } from '../shared/base/paths.js';
import { decode } from '../shared/disk/decode.js';
import { nameOf } from '../shared/scripts/analysis/finder.js';
import { isGlobal } from '../shared/scripts/scopes.js';
import { parse, walk } from '../shared/scripts/syntax.js';
import type { Project } from './project.js';

export interface Import {
  /** As written. */
  readonly name: string;
  /** From the root, and still without an extension that was left out. Missing for a package. */
  readonly file?: string;
  /** By a call of `require`. */
  readonly isRequired: boolean;
}

interface Uses {
  /** Whether `require.context` is among them. */
  readonly hasContext: boolean;
  /** The names read from `process.env`. */
  readonly variables: readonly string[];
}

export interface Chain {
  readonly imports: readonly Import[];
  /** Parses the project's modules. */
  readonly uses: () => Uses;
  /** Of the styles in Vue's components. */
  readonly styleLanguages: ReadonlySet<string>;
}

const CONTEXT = 'webpackContext';
const ASSET = /\.(?:s[ac]ss|css|less|styl|html|svg|png|jpe?g|gif|json)$/;

/** `text` is that of an entry which is not on disk yet. A module that does not parse is left to the build to report. */
export async function chainOf(
  { root, reader }: Project,
  entry: string,
  text = `require(${JSON.stringify(`./${entry}`)})`,
): Promise<Chain> {
  const imports: Import[] = [];
  const styleLanguages = new Set<string>();
  const collect: Plugin = {
    name: 'collect',
    setup(host) {
      host.onResolve({ filter: /^/ }, ({ path: written, resolveDir, kind }) => {
        const isLocal = written.startsWith('.');
        const name = isLocal && reader.isFile(path.resolve(resolveDir, `${written}.vue`)) ? `${written}.vue` : written;
        const file = path.resolve(resolveDir, name);
        imports.push({
          name,
          file: isLocal ? relativePosix(root, file) : undefined,
          isRequired: kind === 'require-call',
        });
        if (isLocal && name.endsWith('.vue')) return reader.isFile(file) ? { path: file } : { external: true };
        return isLocal && !ASSET.test(name) ? undefined : { external: true };
      });
      host.onLoad({ filter: /\.vue$/ }, ({ path: file }) => {
        // The files of an import pattern are loaded, but never resolved.
        imports.push({ name: path.basename(file), file: relativePosix(root, file), isRequired: false });
        const blocks = parse5()
          .parseFragment(decode(reader, file))
          .childNodes.filter((node) => 'tagName' in node);
        for (const { tagName, attrs } of blocks)
          for (const { name, value } of attrs) if (tagName === 'style' && name === 'lang') styleLanguages.add(value);
        const texts = blocks.filter(({ tagName }) => tagName === 'script').flatMap(({ childNodes }) => childNodes);
        return { contents: texts.map((node) => ('value' in node ? node.value : '')).join('\n'), loader: 'jsx' };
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
    // esbuild would rename `require`.
    define: { 'require.context': CONTEXT },
    plugins: [collect],
  }).catch(() => undefined);
  return {
    imports: imports.filter(({ file }) => file !== entry).toSorted((a, b) => (a.name < b.name ? -1 : 1)),
    styleLanguages,
    uses: () => usesIn(result?.outputFiles[0]?.text ?? ''),
  };
}

function usesIn(code: string): Uses {
  let hasContext = false;
  const variables: string[] = [];
  walk(parse('chain.js', code).program, (node, ancestors) => {
    if (node.type !== 'Identifier') return;
    if (node.name === CONTEXT) hasContext ||= isGlobal(node, ancestors);
    const [access, env] = ancestors.slice(-2);
    if (node.name !== 'process' || nameOf(env) !== 'env' || !isGlobal(node, ancestors)) return;
    const name = access?.type === 'MemberExpression' && access.object === env && nameOf(access);
    if (name) variables.push(name);
  });
  return { hasContext, variables };
}
