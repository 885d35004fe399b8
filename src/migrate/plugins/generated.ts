// The rows for what webpack did by itself, and a small file of the project now does.
import { recordOf, textsIn } from './arguments.js';
import { type Effect, type Row, SCRIPTS } from './effect.js';

/** Adds a file to the stream, which `init` writes. */
export const newSource: Row = (args) => {
  const [file = '', text = ''] = textsIn(args);
  return { source: file, modules: { [file]: text } };
};

/** Takes each alias with its path from the root. */
export const aliases: Row = ([given]) => {
  const entries = Object.entries(recordOf(given)).flatMap(([name, to]) =>
    textsIn(to).flatMap((file) =>
      name.endsWith('$')
        ? [[name.slice(0, -1), [`./${file}`]]]
        : [
            [name, [`./${file}`]],
            [`${name}/*`, [`./${file}/*`]],
          ],
    ),
  );
  const text = JSON.stringify({ compilerOptions: { paths: Object.fromEntries(entries) } }, null, 2);
  return { modules: { 'tsconfig.json': `${text}\n` } };
};

const JSX = 'rulebundle.jsx.mjs';

/** JSX in files that end in `.js`. */
export const jsx: Row = ([options]) => ({
  on: SCRIPTS,
  keys: { transforms: [{ files: '**/*.js', use: `./${JSX}` }] },
  needs: ['esbuild'],
  modules: {
    [JSX]: `import { transform } from 'esbuild';

export default (text, { path }) =>
  transform(text, { ...${JSON.stringify(recordOf(options))}, loader: 'jsx', sourcefile: path, sourcemap: true });
`,
  },
});

export const INJECT_STYLES = {
  file: 'rulebundle.inject-styles.mjs',
  code: String.raw`// Turns a built stylesheet into a script that puts it into the page, as webpack's style-loader did.
export default function (css) {
  // The sheet's images and fonts lie in media/ beside the script, but a <style> would look beside the page.
  const pieces = css.split(/(?<=url\(["']?)(?=media\/)/);
  return ${'`'}(function () {
  var folder = document.currentScript ? document.currentScript.src.split(/[?#]/)[0].replace(/[^/]*$/, '') : '';
  var style = document.createElement('style');
  style.textContent = ${'${JSON.stringify(pieces)}'}.join(folder);
  document.head.appendChild(style);
})();${'`'};
}
`,
};

export const REPLACE_IN_CSS = {
  file: 'rulebundle.replace.mjs',
  code: `// A PostCSS plugin that replaces text in compiled CSS. The key "replace" would do so before compiling.
export default function replace({ replacements }) {
  const change = (css) =>
    replacements.reduce(
      (all, { text, pattern, flags = '', with: put }) =>
        text ? all.split(text).join(put) : all.replace(new RegExp(pattern, flags + 'g'), put),
      css,
    );
  const changeNodes = (root) => {
    root.walk((node) => {
      for (const key of ['selector', 'params', 'prop', 'value', 'text']) if (node[key]) node[key] = change(node[key]);
    });
    return root;
  };
  return {
    postcssPlugin: 'rulebundle.replace',
    OnceExit(root, { parse }) {
      const wanted = change(root.toString());
      // Nodes that stay keep their places in source maps.
      if (changeNodes(root.clone()).toString() === wanted) changeNodes(root);
      else root.removeAll().append(parse(wanted).nodes);
    },
  };
}
`,
};

export const GRID = {
  file: 'rulebundle.grid.mjs',
  code: `// A PostCSS plugin that asks "autoprefix" for Internet Explorer's form of grids, as the option "grid" did.
export default ({ grid }) => ({
  postcssPlugin: 'rulebundle.grid',
  OnceExit: (root) => void root.prepend({ text: 'autoprefixer grid: ' + grid }),
});
`,
};

const MIX_ENV = 'rulebundle.mix-env.mjs';

/** The values differ from one server to the next, so they stay out of the config. */
export const MIX_VARIABLES: Effect = {
  keys: { transforms: [{ files: '**/*.{js,jsx,vue}', use: `./${MIX_ENV}` }] },
  needs: ['esbuild'],
  modules: {
    [MIX_ENV]: String.raw`// Puts the MIX_ variables of .env into scripts, as Mix did. The others stay secret.
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseEnv } from 'node:util';
import { transform } from 'esbuild';

const file = fileURLToPath(new URL('.env', import.meta.url));

export default function (text, { path, addDependency }) {
  const names = text.match(/\bMIX_\w+/g);
  if (!names) return text;
  addDependency(file);
  const env = fs.existsSync(file) ? parseEnv(fs.readFileSync(file, 'utf8')) : {};
  const valueOf = (name) => env[name]?.replace(/\$\{(\w+)\}/g, (_, other) => env[other] ?? '');
  const define = Object.fromEntries(names.map((name) => ['process.env.' + name, JSON.stringify(valueOf(name)) ?? 'undefined']));
  return transform(text, { define, loader: 'jsx', jsx: 'preserve', sourcefile: path, sourcemap: true });
}
`,
  },
};

/** A transform, named for a package, that makes the files of a glob export another value. */
export function inPlaceOf(name: string, files: string, value: string, why: string): Effect {
  const file = `rulebundle.${name.replaceAll(/\W+/g, '-').replace(/^-/, '')}.mjs`;
  return {
    keys: { transforms: [{ files: `**/${files}`, use: `./${file}` }] },
    modules: { [file]: `// ${why}\nexport default () => ${JSON.stringify(`module.exports = ${value};`)};\n` },
  };
}
