// The rows for what webpack did by itself, and a small file of the project now does.
import { recordOf, textsIn } from './arguments.js';
import { type Row, SCRIPTS } from './effect.js';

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
