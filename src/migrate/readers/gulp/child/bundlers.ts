// browserify, Rollup and esbuild inside gulp.
import path from 'node:path';
import { isRecord, isString } from '../../../../shared/base/guards.js';
import { recordOf } from '../../../plugins/arguments.js';
import { type Callable, standIn, toJson } from '../../../sandbox/child/stand-in.js';
import { bundle, entries, extras, MODULE, type Options, textIn } from './entries.js';
import { fromRoot, vinylOf } from './files.js';
import { Flow, type State, steps } from './flow.js';
import { named } from './plumbing.js';
import type { Streams } from './streams.js';

export function provideBundlers(streams: Streams): void {
  const { box } = streams;
  function browserify(...args: unknown[]): object {
    const options = recordOf(args.find(isRecord));
    const files = [args[0], options.entries].flat();
    const added = [options.transform, options.plugin].flat();
    const own = recordOf(
      recordOf(box.resolve('./package.json', path.resolve('entry')) && box.require(path.resolve('package.json')))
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
      require: (file: unknown, how: unknown) => (recordOf(how).entry ? adding(files)(file) : lost('require')()),
      external: lost('external'),
      exclude: lost('exclude'),
      ignore: lost('ignore'),
      on: same,
      close: same,
      bundle: () => {
        const state = steps(
          MODULE,
          ...extras([added, own.transform].flat()),
        )(entries(streams, files, textIn(options.basedir)));
        return new Flow(() => state);
      },
    };
    return bundler;
  }
  box.give('browserify', browserify);
  box.give(
    'watchify',
    Object.assign((bundler: unknown) => bundler, { args: {} }),
  );
  box.give(
    'vinyl-source-stream',
    (name: unknown) =>
      new Flow((state) =>
        steps({ plugin: state.files.length > 1 ? 'concat' : 'rename', args: [path.posix.normalize(String(name))] })(
          state,
        ),
      ),
  );
  box.give(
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

  const rolled = ({ input, entry }: Options): State =>
    entries(streams, isRecord(input) ? Object.values(input) : (input ?? entry));
  const rollup = (given: unknown): Promise<object> => {
    const options = recordOf(given);
    const write = (output: unknown): Promise<void> => {
      const { file, dest, dir, plugins, name } = recordOf(output);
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
  box.give('rollup', named(rollup, 'rollup'));
  box.give('rollup-stream @rollup/stream', (given: unknown) => {
    const state = steps(MODULE, ...extras(recordOf(given).plugins))(rolled(recordOf(given)));
    return new Flow(() => state);
  });
  box.give('gulp-rollup gulp-better-rollup gulp-rollup-each gulp-bro gulp-browserify', (given: unknown) => {
    const { input, entry, plugins, transform } = recordOf(given);
    return new Flow((state) =>
      steps(MODULE, ...extras(plugins ?? transform))((input ?? entry) ? rolled({ input, entry }) : state),
    );
  });

  const built = (state: State, { bundle: bundles, minify, outfile, sourcemap }: Options): State => {
    const wanted = { module: bundles, typescript: !bundles, minify, sourcemaps: sourcemap };
    const list = Object.entries(wanted).flatMap(([plugin, isOn]) => (isOn ? [{ plugin }] : []));
    return steps(...list, ...(isString(outfile) ? [{ plugin: 'rename', args: [path.basename(outfile)] }] : []))(state);
  };
  const build = (given: unknown): Promise<object> => {
    const options = recordOf(given);
    const folder = isString(options.outfile)
      ? fromRoot(options.outfile, '..')
      : fromRoot(textIn(options.outdir) ?? '.');
    streams.write(steps(...extras(options.plugins))(built(entries(streams, options.entryPoints), options)), folder);
    return Promise.resolve({ errors: [], warnings: [] });
  };
  box.give('esbuild', standIn('esbuild', { build, buildSync: build }));
  const piped = (given: unknown): Flow => new Flow((state) => built(state, recordOf(given)));
  box.give('gulp-esbuild', Object.assign(named(piped, 'gulpEsbuild'), { createGulpEsbuild: () => piped }));
}
