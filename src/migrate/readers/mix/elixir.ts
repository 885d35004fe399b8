// The calls of an Elixir gulpfile, as `gulp --production` carries them out.
import path from 'node:path';
import { isString } from '../../../shared/base/guards.js';
import type { Note, Pipeline, Step } from '../../description.js';
import { majorOf, recordOf, textsIn } from '../../plugins/arguments.js';
import type { Project } from '../../project.js';
import type { MixCall, Reading } from './driver.js';
import { copyOf, fileIn, hasExtension, into, tidy, withExtension } from './paths.js';

const { posix } = path;

interface Recipe {
  /** The setting for the folder of its sources, whose default is the last word before `.folder`. */
  readonly folder: string;
  readonly output: string;
  readonly plugin?: string;
}

const SASS = { folder: 'css.sass', output: 'app.css', plugin: 'sass' };
const CHAIN = { folder: 'js', output: 'all.js', plugin: 'module' };
const RECIPES: Readonly<Record<string, Recipe>> = {
  sass: SASS,
  rubySass: SASS,
  less: { folder: 'css.less', output: 'app.css', plugin: 'less' },
  stylus: { folder: 'css.stylus', output: 'app.css', plugin: 'stylus' },
  styles: { folder: 'css', output: 'all.css' },
  scripts: { folder: 'js', output: 'all.js' },
  babel: { folder: 'js', output: 'all.js', plugin: 'babel' },
  coffee: { folder: 'js.coffee', output: 'app.js', plugin: 'coffee' },
  browserify: { ...CHAIN, output: 'bundle.js' },
  webpack: CHAIN,
  rollup: CHAIN,
};

export function describeElixir(project: Project, calls: readonly MixCall[]): Reading {
  const { root, reader } = project;
  const config = recordOf(calls.findLast(({ method }) => method === 'config')?.args[0]);
  const setting = (...names: string[]): string | undefined => textsIn(names.map((name) => config[name]))[0];
  const assets = setting('assetsDir', 'assetsPath') ?? 'resources/assets';
  const publicPath = tidy(root, setting('publicDir', 'publicPath') ?? 'public');
  // Only the first projects asked for any version.
  const isAny = recordOf(project.packageJson.devDependencies)['laravel-elixir'] === '*';
  const major = isAny ? 2 : (majorOf(project, 'laravel-elixir') ?? 6);
  const exists = (file: string): boolean => reader.kind(path.join(root, file)) !== 'none';
  const pipelines: Pipeline[] = [];
  const notes: Note[] = [];
  const entries: string[] = [];
  const manifests: { format: 'rev'; file: string }[] = [];

  /** A path that starts with `./`, or with the folder itself, is not put below the folder. */
  const below = (folder: string, given: unknown): string[] =>
    textsIn(given).map((text) => {
      const [sign, name] = text.startsWith('!') ? ['!', text.slice(1)] : ['', text];
      const isWhole =
        name.startsWith('./') || name.startsWith(root) || posix.join('.', name).startsWith(`${tidy(root, folder)}/`);
      return sign + tidy(root, isWhole ? name : posix.join(folder, name));
    });
  const minify = (file: string): Step[] => {
    const drops = major >= 5 && file.endsWith('.js') ? [{ plugin: 'keys', keys: { drop: ['console' as const] } }] : [];
    const maps = config.sourcemaps === true ? [{ plugin: 'sourcemaps' }] : [];
    return [...(config.production === false ? [] : [{ plugin: 'minify' }, ...drops]), ...maps];
  };

  function compile(
    name: string,
    { folder, output, plugin }: Recipe,
    [given, dest, third, fourth]: readonly unknown[],
  ): void {
    const type = output.endsWith('.css') ? 'css' : 'js';
    const usual = posix.join(assets, setting(`${folder}.folder`) ?? folder.replace(/.*\./, ''));
    // Version 1 kept plain scripts and stylesheets one level up, and the compilers took no folder before version 6.
    const fallback = !exists(usual) && exists(`resources/${folder}`) ? `resources/${folder}` : usual;
    const base = isString(third) && third && (major >= 6 || !folder.includes('.')) ? third : fallback;
    const all = plugin && folder.includes('.') ? `**/*.${plugin === 'sass' ? '{scss,sass}' : plugin}` : `**/*.${type}`;
    const sources = below(base, given ?? all).map((each) =>
      hasExtension(each) || each.includes('*') ? each : `${each}/${all}`,
    );
    const [first = ''] = sources;
    const isOne = isString(given) && !first.includes('*') && (major >= 3 || plugin !== undefined);
    const to =
      textsIn(dest)[0] || setting(`${type}Output`) || posix.join(publicPath, setting(`${type}.outputFolder`) ?? type);
    const file = fileIn(tidy(root, to), isOne ? withExtension(first, `.${type}`) : output);
    const steps: Step[] = plugin
      ? [{ plugin, args: plugin === 'module' ? [] : [{ ...recordOf(third), ...recordOf(fourth) }] }]
      : [];
    if (plugin === 'module') entries.push(...sources);
    if (name.includes('webpack'))
      steps.push({ plugin: 'webpack-imports', args: [{ vue: { isCommonJs: true }, vueBuild: 'common' }] });
    if (plugin && type === 'css' && config['css.autoprefix.enabled'] !== false) {
      const overrideBrowserslist = config['css.autoprefix.options.browsers'] ?? ['last 2 versions'];
      steps.push({ plugin: 'autoprefixer', args: [{ overrideBrowserslist }] });
    }
    const common = { name, sources, order: 'breadth-first' } as const;
    const apart = major < 2 && folder.includes('.') && !hasExtension(to);
    pipelines.push({
      ...common,
      ...(apart ? { steps: [...steps, ...minify(file)], out: tidy(root, to) } : into(file, steps, minify(file))),
    });
  }

  for (const { method, args } of calls) {
    const name = `Elixir's mix.${method}()`;
    const [first, second, third] = args;
    const [dest] = textsIn(second).map((each) => tidy(root, each));
    const recipe = RECIPES[method.replace(/In$/, '')];
    if (recipe) compile(name, recipe, method.endsWith('In') ? [null, second, first] : args);
    else if (method === 'combine' || method === 'compress') {
      const sources = below(textsIn(third)[0] ?? '.', first);
      const file = fileIn(dest ?? sources[0]?.replace(/\.\w+$/, '.min$&') ?? '', posix.basename(sources[0] ?? ''));
      pipelines.push({ name, sources, order: 'breadth-first', ...into(file, [], major >= 6 ? minify(file) : []) });
    } else if (method === 'copy' && dest) {
      pipelines.push(...below('.', first).map((source) => copyOf(project, name, source, dest)));
    } else if (method === 'version') {
      const out = dest ?? posix.join(publicPath, setting('versioning.buildFolder') ?? 'build');
      pipelines.push({ name, sources: below(publicPath, first), base: publicPath, steps: [{ plugin: 'rev' }], out });
      manifests.push({ format: 'rev', file: posix.join(out, 'rev-manifest.json') });
    } else if (method === 'gulp.task')
      notes.push({ kind: 'skipped', text: `gulp task "${String(first)}" beside Elixir is not carried over.` });
    else if (method !== 'config') {
      const kind = /^(?:browserSync|php\w+|livereload|exec|\w*[lh]int|routes|events)$/.test(method)
        ? 'skipped'
        : 'doubt';
      notes.push({ kind, text: `${name} has no place in a config.` });
    }
  }
  return { pipelines, notes, manifests: manifests.slice(-1), entries };
}
