import { type Build, summarize } from '../shared/output/build.js';
import { Bundler } from '../shared/bundler.js';
import { finish, keepBuilding, type Watching } from '../shared/watch/session.js';
import type { Invocation } from './arguments.js';
import { tuneEngine } from './engine.js';
import { gzipSizesOf } from './gzip.js';
import { report, reportCheck } from './report.js';
import { print, showProgress } from './terminal.js';

export interface Outcome {
  readonly status: number;
  /** Set if the command goes on in the background. */
  readonly watching?: Watching;
}

/** Builds, and goes on if the flags or the config say so. */
export async function startBuilding(invocation: Invocation): Promise<Outcome> {
  const { options, json, quiet, sleepSeconds } = invocation;
  const bundler = new Bundler(options);
  let started = 0;
  let hideProgress: (() => void) | undefined;
  const onStart = (): void => {
    started = performance.now();
    hideProgress = json || quiet ? undefined : showProgress();
  };

  const reportBuild = (build: Build, milliseconds: number): Promise<void> => {
    const summary = summarize(build);
    const sizes = (): Promise<number[]> =>
      gzipSizesOf(build.config?.cacheDir, summary.outputs, (_, index) => build.outputs[index]?.files[0]?.contents);
    return report(summary, sizes, milliseconds, invocation);
  };

  onStart();
  tuneEngine();
  const first = await bundler.build();
  if (!(invocation.watch ?? first.config?.watchMode)) {
    const written = await finish(bundler, first);
    hideProgress?.();
    const reported = reportBuild(written, performance.now() - started);
    // What was replaced is said once, and not again by a run that does nothing.
    bundler.remember({ ...written, warnings: first.warnings });
    await Promise.all([reported, bundler.dispose()]);
    return { status: written.errors.length > 0 ? 1 : 0 };
  }

  let printing = Promise.resolve();
  const watching = await keepBuilding(
    bundler,
    {
      sleepSeconds,
      onStart,
      onEnd: () => hideProgress?.(),
      onBuild(build, isCheck) {
        const milliseconds = performance.now() - started;
        printing = printing.then(() => (isCheck ? reportCheck(build, invocation) : reportBuild(build, milliseconds)));
      },
    },
    first,
  );
  await printing;
  if (!json && !quiet) print('Watching for changes. Press Ctrl+C to stop.');
  return { status: 0, watching };
}
