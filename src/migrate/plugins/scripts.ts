// The rows for scripts that have more to them than a line.
import path from 'node:path';
import { decode } from '../../shared/disk/decode.js';
import type { Keys } from '../description.js';
import type { Project } from '../project.js';
import { optionsIn, recordOf, textOf, textsIn } from './arguments.js';
import { CODE, type Effect, type Row, SCRIPTS } from './effect.js';

export function minify(on: readonly string[]): Row {
  return (args) => {
    const options = optionsIn(args);
    const [mangle, compress, output] = [
      recordOf(options.mangle),
      recordOf(options.compress),
      recordOf(options.output ?? options.format),
    ];
    const reserved = textsIn([mangle.reserved, mangle.except]);
    const defined = Object.entries(recordOf(compress.global_defs));
    const keys: Keys = {
      ...(options.beautify !== true && { minimize: true }),
      ...(options.mangle === false && { mangle: false }),
      ...(reserved.length > 0 && { reserved }),
      ...(compress.drop_console === true && { drop: ['console'] }),
      ...(defined.length > 0 && {
        define: Object.fromEntries(defined.map(([name, value]) => [name, JSON.stringify(value)])),
      }),
      ...(/^(?:some|license)$/.test(textOf(options.preserveComments ?? output.comments) ?? '') && {
        keep_licenses: true,
      }),
    };
    return { on, keys };
  };
}

/** gulp-uglifyjs also joins, under the first file's name unless it is given one. */
export const joinAndMinify: Row = (args, project, step) =>
  [step.plugin === 'gulp-uglifyjs' ? { join: textOf(args[0]) ?? '' } : [], minify(SCRIPTS)(args, project, step)].flat();

/** gulp-minify writes `x-min.js`, and the file as it was unless it is told not to. The second needs a pipeline of its own. */
export const minifyAndRename: Row = (args, project, step) => {
  const { ext, ignoreFiles, exclude } = optionsIn(args);
  const ending = textOf(recordOf(ext).min ?? ext) ?? '-min.js';
  return [
    minify(SCRIPTS)(args, project, step),
    { on: SCRIPTS, rename: (file: string) => file.replace(/\.js$/, ending) },
    ignoreFiles || exclude ? { skipped: 'the files that it passed over are now minimized too' } : [],
  ].flat();
};

const BABEL_CONFIGS = [
  '.babelrc',
  '.babelrc.json',
  '.babelrc.js',
  'babel.config.js',
  'babel.config.json',
  'babel.config.cjs',
];

/** Babel's presets lower syntax, as `target` does. Without one it changes nothing. */
export const babel: Row = (args, project) => {
  const { root, reader, packageJson } = project;
  const files = BABEL_CONFIGS.map((name) => path.join(root, name)).filter((file) => reader.isFile(file));
  const text = [JSON.stringify([args, packageJson.babel]), ...files.map((file) => decode(reader, file))].join();
  const on = [...SCRIPTS, '.ts', '.tsx'];
  const effects: Effect[] = [{ on, to: '.js', keys: {} }];
  if (/\b(?:env|es2015|latest)\b/.test(text) || !/presets|plugins/.test(text)) effects.push(lowering(project, text));
  if (/\bminify\b|\bbabili\b|"minified":\s*true/.test(text)) effects.push({ on, keys: { minimize: true } });
  if (/angularjs-annotate/.test(text)) effects.push(ANNOTATE);
  if (/\breact\b/.test(text)) effects.push({ on, skipped: 'JSX is compiled only in files that end in .jsx' });
  return effects;
};

function lowering({ packageJson }: Project, config: string): Effect {
  const targets = config + JSON.stringify(packageJson.browserslist ?? '');
  const isModern = /esmodules|not ie (?:<= ?)?11|not dead/i.test(targets) && !/(?<!not )\bie\b/i.test(targets);
  return isModern
    ? { on: SCRIPTS, keys: { target: 'es2017' } }
    : { on: SCRIPTS, keys: { target: 'es5' }, needs: ['@swc/core'] };
}

export const ANNOTATE: Effect = { on: SCRIPTS, keys: { ng_annotate: true }, needs: ['ng-annotate-patched'] };

export const templateCache: Row = (args) => {
  const options = optionsIn(args);
  const module = textOf(options.module ?? options.moduleName);
  const root = textOf(options.root ?? options.prefix);
  return {
    join: textOf(args[0]) ?? textOf(options.filename) ?? 'templates.js',
    templates: {
      ...(module && { module }),
      ...(root && { root }),
      ...(options.standalone === true && { standalone: true }),
    },
    skipped:
      options.transformUrl || options.base ? 'the keys of the templates were made by code, so check them' : undefined,
  };
};

/** A compiler that goes in through `transforms`, with the module that calls it. */
function transform(
  name: string,
  extension: string,
  to: 'js' | 'css',
  code: (options: Record<string, unknown>) => string,
): Row {
  return (args) => {
    const file = `rulebundle.${name}.mjs`;
    return {
      on: [extension],
      to: `.${to}`,
      keys: { transforms: [{ files: `**/*${extension}`, use: `./${file}`, to }] },
      needs: [name],
      modules: { [file]: code(optionsIn(args)) },
    };
  };
}

export const coffee: Row = transform(
  'coffeescript',
  '.coffee',
  'js',
  ({ bare }) => `import coffee from 'coffeescript';

export default function (text, { path }) {
  const { js, v3SourceMap } = coffee.compile(text, { filename: path, sourceMap: true, bare: ${bare === true} });
  return { code: js, map: v3SourceMap };
}
`,
);

export const stylus: Row = (args, project, step) => {
  const options = optionsIn(args);
  const usesNib = /\bnib\b/.test(JSON.stringify(args)) || step.plugin.startsWith('grunt-contrib');
  const settings = JSON.stringify({
    paths: textsIn([options.paths, options.include]),
    'include css': options['include css'] === true,
  });
  const compile = transform(
    'stylus',
    '.styl',
    'css',
    () => `${usesNib ? "import nib from 'nib';\n" : ''}import stylus from 'stylus';

export default function (text, { path, addDependency }) {
  const renderer = stylus(text, { filename: path, ...${settings} })${usesNib ? '.use(nib())' : ''};
  for (const file of renderer.deps()) addDependency(file);
  return renderer.render();
}
`,
  );
  return [
    compile(args, project, step),
    { on: CODE, needs: usesNib ? ['nib'] : [], keys: options.compress === true ? { minimize: true } : {} },
  ].flat();
};
