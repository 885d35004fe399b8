// webpack, by itself and as a stream.
import path from 'node:path';
import { isRecord, isString } from '../../../../shared/base/guards.js';
import { isFunction, standIn, toJson } from '../../../sandbox/child/stand-in.js';
import { bundle, entries, extras, optionsIn, textIn } from './entries.js';
import { fromRoot, partsOf } from './files.js';
import { Flow, merge, NOTHING, type State } from './flow.js';
import type { Streams } from './streams.js';

function loadersIn(value: unknown): string[] {
  if (!isRecord(value))
    return Array.isArray(value) ? value.flatMap(loadersIn) : isString(value) ? value.split('!') : [];
  return loadersIn([value.rules, value.loaders, value.oneOf, value.use, value.loader]);
}

export function provideWebpack(streams: Streams): void {
  const { box, read } = streams;
  /** The streams in which vinyl-named has made each file an entry. */
  const apart = new WeakSet<object>();
  box.give('vinyl-named vinyl-named-with-path', () => new Flow((state) => (apart.add(state.sources), state)));

  function webpack(given: unknown, piped: State, write?: (state: State, folder: string) => void): State {
    const made = isFunction(given) ? given({ production: true }, { mode: 'production' }) : given;
    const configs = [optionsIn(made).config ?? made].flat().map(optionsIn);
    return merge(
      configs.map(({ entry, output, context, mode, optimization, plugins, module, ...rest }) => {
        const { filename, path: folder, library } = optionsIn(output);
        const isOld =
          Boolean(optionsIn(module).loaders) ||
          /^\D*[123]\./.test(versionOf('webpack') ?? versionOf('webpack-stream') ?? '');
        const minimizes =
          optionsIn(optimization).minimize ?? (mode ?? (isOld ? 'none' : 'production')) === 'production';
        const loaders = loadersIn(module)
          .filter((name) => !/^ts-loader|typescript/.test(name))
          // Early versions let the ending be left out.
          .map((name) => name.replace(/^(style|css|sass|less)(?:-loader)?(?:\?.*)?$/, '$1-loader'));
        const more = [...extras(loaders), ...extras(plugins), ...(minimizes ? [{ plugin: 'minify' }] : [])];
        if (rest.externals) more.push({ plugin: 'externals', args: [toJson(rest.externals)] });
        const lost = Object.entries({
          'output.library': library,
          'resolve.alias': optionsIn(rest.resolve).alias,
        });
        for (const [key] of lost.filter(([, value]) => value))
          box.doubt(
            `webpack's "${key}" is not carried over. Check what this bundle imports, and which globals it shares.`,
          );
        let parts: [string, State][] = [['main', piped]];
        if (entry)
          parts = Object.entries(isRecord(entry) ? entry : { main: entry }).map(([name, files]) => [
            name,
            entries(streams, optionsIn(files).import ?? files, textIn(context)),
          ]);
        else if (apart.has(piped.sources))
          parts = piped.files.map((file) => [
            partsOf(file.relative).basename,
            read(file.from.map((each) => path.join(box.root, each))),
          ]);
        const pattern = textIn(filename) ?? '[name].js';
        const state = merge(
          parts.map(([name, files]) => bundle(files, more, path.posix.normalize(pattern.replaceAll('[name]', name)))),
        );
        write?.(state, fromRoot(textIn(folder) ?? 'dist'));
        return state;
      }),
    );
  }
  function versionOf(name: string): string | undefined {
    const file = box.resolve('./package.json', path.resolve('entry'));
    const { dependencies, devDependencies } = optionsIn(file && box.require(file));
    return textIn(optionsIn(dependencies)[name], optionsIn(devDependencies)[name]);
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
