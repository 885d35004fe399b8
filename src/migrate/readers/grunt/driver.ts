// Runs in the sandbox: plays grunt, and emits one description.
import path from 'node:path';
import { lodash } from '../../../shared/base/libraries.js';
import type { Description } from '../../description.js';
import { recordOf } from '../../plugins/arguments.js';
import { type Box, isFile } from '../../sandbox/child/box.js';
import { makeGrunt } from './api.js';
import { Build } from './build.js';
import { isDevelopment, mayFeed, tryOwnTasks, tryTargets } from './choose.js';
import { provideLoaders } from './loaders.js';
import { copies, isBuilder, minimizes } from './meanings.js';
import type { Run, Trial } from './tasks.js';

export interface Input {
  /** Whether the job's arguments are those of the project's own production script. */
  readonly scripted: boolean;
}

export interface Finding extends Description {
  /** How many of the runs that were followed minimize. */
  readonly minimizing: number;
  /** The flags that the Gruntfile asked for and did not get. */
  readonly flags: readonly string[];
}

const simple = (name: string): string => name.toLowerCase().replaceAll(/[^a-z]/g, '');

export async function driveGrunt(box: Box): Promise<void> {
  const grunt = makeGrunt(box);
  const { tasks, given } = grunt;
  provideLoaders(box, grunt);
  process.chdir(path.dirname(path.resolve(box.job.file)));
  grunt.loadFile(path.basename(box.job.file));
  await box.settle();

  const scripted = lodash().get(box.job.input, 'scripted') === true;
  const own = scripted ? [] : await tryOwnTasks(tasks);
  const main: Trial | undefined = scripted ? await tasks.try(given.length > 0 ? given : ['default']) : own[0];
  const build = new Build(box.root);
  for (const error of main?.errors ?? []) box.doubt(error);

  const named = own.filter((trial) => !isDevelopment(trial.tasks.join())).flatMap((trial) => trial.runs);
  const targets = (await tryTargets(tasks)).flatMap((trial) => trial.runs);
  const others = [...named, ...targets, ...own.flatMap((trial) => trial.runs)];
  // A copy that the build does not make is mostly a backup or a deploy.
  const isCovered = (run: Run): boolean =>
    !scripted && (isBuilder(run) || (copies(run) && !main?.runs.some(isBuilder)));
  const covered = others.filter(isCovered);
  const runs = main?.runs ?? [];
  for (const run of covered.filter((each) => isBuilder(each) && mayFeed(each, runs)))
    box.attempt(() => build.addOther(run));
  box.attempt(() => build.add(runs));
  for (const run of covered) box.attempt(() => build.addOther(run));
  // The config also holds plain values, such as folders. A task has a package.
  const packages = isFile('package.json') ? box.attempt(() => box.require(path.resolve('package.json'))) : {};
  const { dependencies, devDependencies } = recordOf(packages);
  const plugins = Object.keys({ ...recordOf(dependencies), ...recordOf(devDependencies) }).map(simple);
  const hasPackage = ({ task }: Run): boolean =>
    plugins.some((name) => name.startsWith('grunt') && name.endsWith(simple(task)));
  const names = lodash().uniq(
    others.flatMap((run) => {
      if (build.has(run)) return [];
      if (isBuilder(run) || copies(run)) return run.name;
      return named.includes(run) || hasPackage(run) ? run.task : [];
    }),
  );
  if (names.length > 0) build.note('skipped', `grunt tasks that the build does not run: ${names.join(', ')}.`);

  const command = ['grunt', ...(scripted ? [] : (main?.tasks ?? [])), ...box.job.args].join(' ');
  box.emit({
    origin: main ? `${box.job.file}, as "${command}"` : box.job.file,
    pipelines: build.pipelines,
    notes: build.notes,
    minimizing: (main?.runs ?? targets).filter(minimizes).length,
    flags: [...tasks.missed],
  } satisfies Finding);
}
