import path from 'node:path';
import { isRecord, isString } from '../../../shared/base/guards.js';
import { minimist } from '../../../shared/base/libraries.js';
import { readPackageJson } from '../../../shared/disk/packages.js';
import { type Command, productionCommands } from '../../commands.js';
import type { Description, Note, Pipeline } from '../../description.js';
import { effectsOf } from '../../plugins/table.js';
import type { Project } from '../../project.js';
import { type Outcome, runBuildFile } from '../../sandbox/run.js';
import { elixirFile } from '../mix/index.js';
import { choose, idleMinimizers, minimizes, unminimized } from './choose.js';
import type { Finding, GulpInput } from './findings.js';
import { type Flags, guessesAt } from './guesses.js';

const GULPFILE = /^gulpfile(?:\.babel|\.esm)?(?:\.[cm]?[jt]s)?$/i;

/** `home` is the folder of the project's package.json. */
export async function readGulp(project: Project, home = '.'): Promise<Description[]> {
  const commands = productionCommands(project.packageJson)
    .filter(({ program }) => program === 'gulp')
    .map((command) => ({ ...command, cwd: path.posix.join(home, command.cwd) }));
  const descriptions = [];
  // Tasks that are run alike are one run, since a later one may read what an earlier one writes.
  const runs = new Map<string, { command: Command; tasks: string[] }>();
  for (const command of commands) {
    const { _: tasks, ...flags } = minimist()([...command.args], {
      string: ['_'],
      boolean: ['color', 'silent', 'series'],
    });
    const key = JSON.stringify([flags, command.env, command.cwd]);
    runs.set(key, { command, tasks: [...(runs.get(key)?.tasks ?? []), ...(tasks.length > 0 ? tasks : ['default'])] });
  }
  for (const { command, tasks } of runs.values()) descriptions.push(await describe(project, command, tasks));
  if (runs.size === 0) descriptions.push(await describe(project, { args: [], env: {}, cwd: home }));
  return descriptions.filter((each) => each !== undefined);
}

function versionOf({ reader, root, packageJson }: Project): number {
  const ranges = [packageJson.devDependencies, packageJson.dependencies].filter(isRecord).map((each) => each.gulp);
  const version = [readPackageJson(reader, path.join(root, 'node_modules/gulp'))?.version, ...ranges].find(isString);
  return Number(/^\D{0,2}([345])\b/.exec(version ?? '')?.[1] ?? 4);
}

async function describe(
  project: Project,
  command: Flags & { cwd: string },
  tasks?: string[],
): Promise<Description | undefined> {
  const { root, reader } = project;
  const options = minimist()([...command.args], { string: ['cwd', 'gulpfile'], alias: { gulpfile: 'f' } });
  const folder = path.posix.join(command.cwd, options.cwd ?? '.');
  const found = reader.list(path.join(root, folder)).find(({ name }) => GULPFILE.test(name));
  const file = options.gulpfile
    ? path.posix.join(command.cwd, options.gulpfile)
    : found && path.posix.join(folder, found.name);
  // Elixir has a reader of its own.
  if (!file || file === elixirFile(project)) return undefined;

  const input: GulpInput = { version: versionOf(project), cwd: options.cwd ? folder : path.posix.dirname(file), tasks };
  const run = ({ args, env }: Flags): Promise<Outcome<Finding>> =>
    runBuildFile(project, { driver: 'gulp', file, args, env, input });
  let flags: Flags = command;
  let outcome = await run(flags);
  const advice: Note[] = [];
  const asked = outcome.findings.flatMap((each) => (each.type === 'asked' ? each.names : []));
  const pipelinesOf = ({ findings }: Outcome<Finding>): readonly Pipeline[] =>
    choose(findings, Boolean(tasks)).pipelines;
  const rankOf = (each: Outcome<Finding>): number => pipelinesOf(each).filter(minimizes).length;
  const first = outcome;
  for (const [index, guess] of guessesAt(asked, command).entries()) {
    // The usual flags count for any change, and the others only for minimizing.
    const isOpen = unminimized(pipelinesOf(outcome)).length + idleMinimizers(outcome.findings).length > 0;
    if (index > 0 && rankOf(outcome) > 0 && !isOpen) break;
    if (guess.args.length + Object.keys(guess.env).length === 0) continue;
    const other = await run({ args: [...command.args, ...guess.args], env: { ...guess.env, ...command.env } });
    const after = pipelinesOf(other);
    const differs = after.length > 0 && JSON.stringify(pipelinesOf(first)) !== JSON.stringify(after);
    const isSmaller = rankOf(other) > rankOf(outcome);
    if (!tasks && (isSmaller || (index === 0 && differs))) [flags, outcome] = [guess, other];
    else if (isSmaller) {
      const text = `${file} minimizes more as "${lineOf(guess, [])}" than the project's build script has it do. Set "minimize" if the site was built that way.`;
      advice.push({ kind: 'doubt', text });
      break;
    }
  }

  const { pipelines, notes } = choose(outcome.findings, Boolean(tasks));
  for (const name of advice.length > 0 ? [] : unminimized(pipelines)) {
    const text = `${name} minimizes only under a condition, which did not hold. Set "minimize" if the site was built that way.`;
    advice.push({ kind: 'doubt', text });
  }
  const idle = advice.length > 0 ? [] : idleMinimizers(outcome.findings);
  if (idle.length > 0) {
    const text = `${file} loads ${idle.join(' and ')}, perhaps for a flag or variable that was not set. Set "minimize" if the site was built that way.`;
    advice.push({ kind: 'doubt', text });
  }
  for (const each of outcome.findings) {
    if (each.type !== 'unwritten' || effectsOf(project, { plugin: each.plugin })) continue;
    const text = `gulp task "${each.task}" ends in ${each.plugin}, which is not known to init. What that writes is not in the config.`;
    advice.push({ kind: 'doubt', text });
  }
  if (pipelines.length === 0 && project.mayRun)
    advice.push({ kind: 'doubt', text: `No task of ${file} was seen to write a file.` });
  const chosen = tasks ? [] : outcome.findings.flatMap((each) => (each.type === 'tasks' ? each.production : []));
  const origin = project.mayRun ? `${file}, as "${lineOf(flags, chosen)}"${tasks ? '' : ' and its other tasks'}` : file;
  return { origin, pipelines, notes: [...outcome.notes, ...advice, ...notes] };
}

function lineOf({ args, env }: Flags, tasks: readonly string[]): string {
  return [...Object.entries(env).map((pair) => pair.join('=')), 'gulp', ...tasks, ...args].join(' ');
}
