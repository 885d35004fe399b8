// webpack, by itself and as a stream.
import path from 'node:path';
import { isRecord, isString } from '../../../../shared/base/guards.js';
import type { Step } from '../../../description.js';
import { isCall, recordOf, textsIn } from '../../../plugins/arguments.js';
import { EMPTY_CHUNK, newEntry, providedIn } from '../../new-entry.js';
import type { Webpack } from '../../../plugins/effect.js';
import { isFunction, standIn, toJson } from '../../../sandbox/child/stand-in.js';
import { bundle, entries, extras, textIn } from './entries.js';
import { fromRoot, partsOf } from './files.js';
import { Flow, merge, NOTHING, type State } from './flow.js';
import type { Streams } from './streams.js';

function loadersIn(value: unknown): string[] {
  if (!isRecord(value))
    return Array.isArray(value) ? value.flatMap(loadersIn) : isString(value) ? value.split('!') : [];
  return loadersIn([value.rules, value.loaders, value.oneOf, value.use, value.loader]);
}

const isPackageName = (name: string): boolean => /^[@\w][^*:]*$/.test(name) && !/\/.*\.[jt]sx?$/.test(name);

/** A stream of one file that `init` writes. */
function made(source: Step): State {
  return {
    sources: [{ name: 'new entry', sources: [], steps: [source] }],
    steps: [],
    files: [{ base: '.', relative: String(source.args?.[0]), from: [] }],
  };
}

function chunkOf([first, second]: readonly unknown[], nameOf: (name: string) => string): string[] {
  const { name, names, filename } = recordOf(first);
  const named = textIn(filename, second, isString(first) && first.endsWith('.js') && first);
  return named && !named.includes('[') ? [named] : textsIn([name, names, first]).map(nameOf);
}

export function provideWebpack(streams: Streams): void {
  const { box, read } = streams;
  /** The streams in which vinyl-named has made each file an entry. */
  const apart = new WeakSet<object>();
  box.give('vinyl-named vinyl-named-with-path', () => new Flow((state) => (apart.add(state.sources), state)));

  /** Each entry's name, the packages that it lists, and its files. */
  function partsIn(entry: unknown, piped: State, context = '.'): (readonly [string, string[], State])[] {
    if (!entry && !apart.has(piped.sources)) return [['main', [], piped]];
    if (!entry)
      return piped.files.map((file) => [
        partsOf(file.relative).basename,
        [],
        read(file.from.map((each) => path.join(box.root, each))),
      ]);
    return Object.entries(isRecord(entry) ? entry : { main: entry }).map(([name, given]) => {
      const list = [recordOf(given).import ?? given].flat().filter(isString);
      const packages = list.filter((each) => isPackageName(each) && !box.resolve(each, path.resolve(context, 'entry')));
      return [
        name,
        packages.filter((each) => !each.startsWith('webpack')),
        entries(
          streams,
          list.filter((each) => !packages.includes(each)),
          context,
        ),
      ];
    });
  }

  function webpack(given: unknown, piped: State, write?: (state: State, folder: string) => void): State {
    const config = isFunction(given) ? given({ production: true }, { mode: 'production' }) : given;
    const configs = [recordOf(config).config ?? config].flat().map(recordOf);
    return merge(
      configs.map(({ entry, output, context, mode, optimization, plugins, module, ...rest }) => {
        const { filename, path: folder, library } = recordOf(output);
        const isOld =
          Boolean(recordOf(module).loaders) ||
          /^\D*[123]\./.test(versionOf('webpack') ?? versionOf('webpack-stream') ?? '');
        const minimizes = recordOf(optimization).minimize ?? (mode ?? (isOld ? 'none' : 'production')) === 'production';
        const loaders = loadersIn(module)
          .filter((name) => !/^ts-loader|typescript/.test(name))
          // Early versions let the ending be left out.
          .map((name) => name.replace(/^(style|css|sass|less|vue)(?:-loader)?(?:\?.*)?$/, '$1-loader'));
        const more = [...extras(loaders), ...extras(plugins), ...(minimizes ? [{ plugin: 'minify' }] : [])];
        const { vue, vue$ = vue, ...aliases } = recordOf(recordOf(rest.resolve).alias);
        const isCommonJs = /^\D*(?:\d|1[0-2])\./.test(versionOf('vue-loader') ?? '');
        const habits: Webpack = {
          vue: loaders.includes('vue-loader') ? { isCommonJs } : undefined,
          vueBuild: isString(vue$) && !vue$.includes('runtime') ? (vue$.includes('esm') ? 'esm' : 'common') : undefined,
        };
        more.push({ plugin: 'webpack-imports', args: [habits] });
        if (rest.externals) more.push({ plugin: 'externals', args: [toJson(rest.externals)] });
        const lost = Object.entries({
          'output.library': library,
          'resolve.alias': Object.keys(aliases).length > 0,
        });
        for (const [key] of lost.filter(([, value]) => value))
          box.doubt(
            `webpack's "${key}" is not carried over. Check what this bundle imports, and which globals it shares.`,
          );
        const calls = [plugins].flat().map((plugin) => toJson(plugin));
        const provided = calls.flatMap(providedIn);
        const nameOf = (name: string): string =>
          path.posix.normalize((textIn(filename) ?? '[name].js').replaceAll('[name]', name));
        const bundles = partsIn(entry, piped, textIn(context)).map(([name, packages, files]) => {
          if (packages.length + provided.length === 0) return [nameOf(name), files] as const;
          const modules = [...packages, ...files.files.flatMap((file) => file.from).map((file) => `./${file}`)];
          return [nameOf(name), made(newEntry(nameOf(name), modules, provided))] as const;
        });
        const chunks = calls
          .flatMap((call) =>
            isCall(call) && call.$call.endsWith('CommonsChunkPlugin') ? chunkOf(call.args, nameOf) : [],
          )
          .filter((chunk) => !bundles.some(([name]) => name === chunk))
          .map((chunk) => [chunk, made(EMPTY_CHUNK)] as const);
        const state = merge([...bundles, ...chunks].map(([name, files]) => bundle(files, more, name)));
        write?.(state, fromRoot(textIn(folder) ?? 'dist'));
        return state;
      }),
    );
  }
  function versionOf(name: string): string | undefined {
    const file = box.resolve('./package.json', path.resolve('entry'));
    const { dependencies, devDependencies } = recordOf(file && box.require(file));
    return textIn(recordOf(dependencies)[name], recordOf(devDependencies)[name]);
  }
  const compiler = new Proxy(standIn('webpack'), {
    apply: (_, __, [config, callback]) => {
      const run = (done: unknown): void => {
        webpack(config, NOTHING, (state, folder) => streams.write(state, folder));
        const stats = standIn('stats', { hasErrors: () => false, hasWarnings: () => false });
        if (isFunction(done)) setImmediate(done, null, stats);
      };
      if (callback) run(callback);
      return standIn('webpack', { run });
    },
  });
  box.give('webpack', compiler);
  box.give(
    'webpack-stream webpack-stream-fixed piped-webpack gulp-webpack',
    Object.assign((config: unknown) => new Flow((state) => webpack(config, state)), { webpack: compiler }),
  );
}
