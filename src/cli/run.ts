import { Bundler } from '../shared/bundler.js';
import { finish, keepBuilding, type Watching } from '../shared/session.js';
import type { Invocation } from './arguments.js';
import { report, reportCheck } from './report.js';
import { print, showProgress } from './terminal.js';

export interface Outcome {
  readonly status: number;
  /** Set if the command goes on in the background. */
  readonly watching?: Watching;
}

/** `build` and `run`. */
export async function run(invocation: Invocation): Promise<Outcome> {
  const { options, json, quiet, sleepSeconds } = invocation;
  const bundler = new Bundler(options);
  let started = 0;
  let hideProgress: (() => void) | undefined;
  const onStart = (): void => {
    started = performance.now();
    hideProgress = json || quiet ? undefined : showProgress();
  };

  onStart();
  const first = await bundler.build();
  if (!(invocation.watch ?? first.config?.watchMode)) {
    const build = await finish(bundler, first);
    hideProgress?.();
    await Promise.all([report(build, performance.now() - started, invocation), bundler.dispose()]);
    return { status: build.errors.length > 0 ? 1 : 0 };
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
        printing = printing.then(() =>
          isCheck ? reportCheck(build, invocation) : report(build, milliseconds, invocation),
        );
      },
    },
    first,
  );
  await printing;
  if (!json && !quiet) print('Watching for changes. Press Ctrl+C to stop.');
  return { status: 0, watching };
}
