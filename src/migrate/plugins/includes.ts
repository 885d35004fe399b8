// The rows for plugins that put one file's text into another. Each becomes a small transform in the project.
import { lodash } from '../../shared/base/libraries.js';
import { optionsIn, textOf } from './arguments.js';
import type { Effect, Row } from './effect.js';

/** `mark` captures the path. `folder` is the code for where it starts. */
function including(name: string, mark: RegExp, folder: string): Effect {
  const file = `rulebundle.${name}.mjs`;
  const code = `// Puts the files that a source names into it, as gulp-${name} did.
import fs from 'node:fs';
import { dirname, extname, resolve } from 'node:path';

export default function include(text, { path, addDependency }) {
  return text.replace(${String(mark)}, (line, name) => {
    const stem = resolve(${folder}, name);
    const file = extname(stem) ? stem : stem + extname(path);
    addDependency(file);
    // A comment can look the same.
    if (!extname(stem) && !fs.existsSync(file)) return line;
    return include(fs.readFileSync(file, 'utf8'), { path: file, addDependency });
  });
}
`;
  return {
    on: ['.js', '.css', '.scss', '.less'],
    keys: { transforms: [{ files: '**/*.{js,css,scss,less}', use: `./${file}` }] },
    modules: { [file]: code },
  };
}

const PAGES: Effect = {
  on: ['.html', '.htm', '.php', '.tpl'],
  skipped: 'rulebundle does not render pages',
  consumes: true,
};

export const rigger: Row = () => [
  PAGES,
  including('rigger', /^[ \t]*\/\/=[ \t]*([\w./@-]+)[ \t;]*$/gm, 'dirname(path)'),
];

export const fileInclude: Row = (args) => {
  const { prefix, basepath } = optionsIn(args);
  const start = lodash().escapeRegExp(textOf(prefix ?? args[0]) ?? '@@');
  const base = textOf(basepath) ?? '@file';
  const folder =
    base === '@file' ? 'dirname(path)' : `import.meta.dirname, ${JSON.stringify(base.replace('@root', '.'))}`;
  return [PAGES, including('file-include', new RegExp(`${start}include\\(\\s*['"]([^'"]+)['"][^)]*\\)`, 'g'), folder)];
};
