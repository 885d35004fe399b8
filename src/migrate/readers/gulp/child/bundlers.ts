// browserify, webpack and Rollup inside gulp. Each entry becomes a module.
import path from 'node:path';
import { isRecord, isString } from '../../../../shared/base/guards.js';
import type { Step } from '../../../description.js';
import { type Callable, isFunction, nameOf, standIn, toJson, traceOf } from '../../../sandbox/child/stand-in.js';
import { fromRoot, partsOf, vinylOf } from './files.js';
import { Flow, merge, NOTHING, type State, steps } from './flow.js';
import { named } from './plumbing.js';
import type { Streams } from './streams.js';

type Options = Record<string, unknown>;
const MODULE: Step = { plugin: 'module' };
const optionsIn = (value: unknown): Options => (isRecord(value) ? value : {});
const textIn = (...values: unknown[]): string | undefined => values.find(isString);

/** A bundler's own plugins and transforms. Those that only make imports work need no step. */
function extras(list: unknown): Step[] {
  return [list].flat().flatMap((item) => {
    const first: unknown = Array.isArray(item) ? item[0] : item;
    const trace = traceOf(first);
    const plugin = trace ? nameOf(trace) : first;
    if (!isString(plugin) || /resolve|commonjs|json|watchify|tsify|NoE\w+Plugin|Dedupe|Occur\w+Order/.test(plugin))
      return [];
    if (/ng-?annotate/i.test(plugin)) return [{ plugin: 'ng-annotate' }];
    if (/babel|buble|6to5/.test(plugin)) return [{ plugin: 'babel' }];
    return [{ plugin: /uglify|terser|minify|tinyify/i.test(plugin) ? 'minify' : plugin }];
  });
}

function loadersIn(value: unknown): string[] {
  if (!isRecord(value))
    return Array.isArray(value) ? value.flatMap(loadersIn) : isString(value) ? value.split('!') : [];
  return loadersIn([value.rules, value.loaders, value.oneOf, value.use, value.loader]);
}

export function provideBundlers(streams: Streams): void {
  const { box, read } = streams;
  const give = (names: string, value: unknown): void => box.provide(names.split(' '), () => value);

  function entries(given: unknown, from = '.'): State {
    const files = [given]
      .flat()
      .filter(isString)
      .map((name) => {
        const file = box.resolve(name, path.resolve(from, 'entry'));
        if (file || /^\.|[*]|\.[jt]sx?$/.test(name)) return file ?? path.resolve(from, name);
        box.doubt(`The package ${name} is an entry of a bundle. Import it in the bundle's own entry instead.`);
        return undefined;
      });
    return read(files);
  }
  const bundle = (state: State, more: readonly Step[], name: string): State => {
    const naming = { plugin: state.files.length > 1 ? 'concat' : 'rename', args: [name] };
    return steps(MODULE, naming, ...more)(state);
  };

  function browserify(...args: unknown[]): object {
    const options = optionsIn(args.find(isRecord));
    const files = [args[0], options.entries].flat();
    const added = [options.transform, options.plugin].flat();
    const own = optionsIn(
      optionsIn(box.resolve('./package.json', path.resolve('entry')) && box.require(path.resolve('package.json')))
        .browserify,
    );
    const lost = (what: string) => (): object => {
      box.doubt(`browserify's "${what}" is not carried over. Check what this bundle shares with others.`);
      return bundler;
    };
    if (options.standalone)
      box.doubt(`The bundle's exports were the global ${String(toJson(options.standalone))}. Assign it in the entry.`);
    const adding =
      (list: unknown[]) =>
      (...more: unknown[]): object => (list.push(...more.flat()), bundler);
    const same = (): object => bundler;
    const bundler = {
      add: adding(files),
      transform: adding(added),
      plugin: adding(added),
      require: (file: unknown, how: unknown) => (optionsIn(how).entry ? adding(files)(file) : lost('require')()),
      external: lost('external'),
      exclude: lost('exclude'),
      ignore: lost('ignore'),
      on: same,
      close: same,
      bundle: () => {
        const state = steps(MODULE, ...extras([added, own.transform].flat()))(entries(files, textIn(options.basedir)));
        return new Flow(() => state);
      },
    };
    return bundler;
  }
  give('browserify', browserify);
  give(
    'watchify',
    Object.assign((bundler: unknown) => bundler, { args: {} }),
  );
  give(
    'vinyl-source-stream',
    (name: unknown) =>
      new Flow((state) =>
        steps({ plugin: state.files.length > 1 ? 'concat' : 'rename', args: [path.posix.normalize(String(name))] })(
          state,
        ),
      ),
  );
  give(
    'gulp-tap',
    (callback: Callable) =>
      new Flow((state, only) => {
        const [file] = state.files;
        const vinyl = file && vinylOf(file);
        if (vinyl) box.attempt(() => callback(vinyl, standIn('gulp-tap')));
        const inner = vinyl?.contents instanceof Flow ? vinyl.contents.state().steps : undefined;
        return steps(...(inner ?? [{ plugin: 'gulp-tap', args: [toJson(callback)] }]))(state, only);
      }),
  );

  /** The streams in which vinyl-named has made each file an entry. */
  const apart = new WeakSet<object>();
  give('vinyl-named vinyl-named-with-path', () => new Flow((state) => (apart.add(state.sources), state)));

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
        const loaders = loadersIn(module).filter((name) => !/^ts-loader|typescript/.test(name));
        const more = [...extras(loaders), ...extras(plugins), ...(minimizes ? [{ plugin: 'minify' }] : [])];
        const lost = Object.entries({
          'output.library': library,
          externals: rest.externals,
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
            entries(optionsIn(files).import ?? files, textIn(context)),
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
  give('webpack', compiler);
  give(
    'webpack-stream webpack-stream-fixed piped-webpack gulp-webpack',
    Object.assign((config: unknown) => new Flow((state) => webpack(config, state)), { webpack: compiler }),
  );

  const rolled = ({ input, entry }: Options): State =>
    entries(isRecord(input) ? Object.values(input) : (input ?? entry));
  const rollup = (given: unknown): Promise<object> => {
    const options = optionsIn(given);
    const write = (output: unknown): Promise<void> => {
      const { file, dest, dir, plugins, name } = optionsIn(output);
      const target = textIn(file, dest);
      const more = [
        ...extras(options.plugins),
        ...extras(plugins),
        ...(name ? [{ plugin: "Rollup's output.name" }] : []),
      ];
      const state = rolled(options);
      if (target) streams.write(bundle(state, more, path.basename(target)), fromRoot(target, '..'));
      else streams.write(steps(MODULE, ...more)(state), fromRoot(textIn(dir) ?? '.'));
      return Promise.resolve();
    };
    return Promise.resolve(standIn('rollup', { write }, [], true));
  };
  give('rollup', named(rollup, 'rollup'));
  give('rollup-stream @rollup/stream', (given: unknown) => {
    const state = steps(MODULE, ...extras(optionsIn(given).plugins))(rolled(optionsIn(given)));
    return new Flow(() => state);
  });
  give('gulp-rollup gulp-better-rollup gulp-rollup-each gulp-bro gulp-browserify', (given: unknown) => {
    const { input, entry, plugins, transform } = optionsIn(given);
    return new Flow((state) =>
      steps(MODULE, ...extras(plugins ?? transform))((input ?? entry) ? rolled({ input, entry }) : state),
    );
  });
}
