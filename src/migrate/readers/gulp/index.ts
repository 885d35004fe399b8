import path from 'node:path';
import { isRecord, isString } from '../../../shared/base/guards.js';
import { minimist } from '../../../shared/base/libraries.js';
import { readPackageJson } from '../../../shared/disk/packages.js';
import { type Command, productionCommands } from '../../commands.js';
import type { Description, Note } from '../../description.js';
import type { Project } from '../../project.js';
import { type Outcome, runBuildFile } from '../../sandbox/run.js';
import { elixirFile } from '../mix/index.js';
import { choose, minimizes } from './choose.js';
import type { Finding, GulpInput } from './findings.js';

const GULPFILE = /^gulpfile(?:\.babel|\.esm)?(?:\.[cm]?[jt]s)?$/i;
type Flags = Pick<Command, 'args' | 'env'>;

export async function readGulp(project: Project): Promise<Description[]> {
  const commands = productionCommands(project.packageJson).filter(({ program }) => program === 'gulp');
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
  if (runs.size === 0) descriptions.push(await describe(project, { args: [], env: {}, cwd: '.' }));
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
  const isSet = /prod|release|dist/i.test(
    JSON.stringify([command.args.filter((arg) => !tasks?.includes(arg)), command.env]),
  );
  if (asked.length > 0 && !isSet) {
    const guess = productionFlags(asked);
    const other =
      guess.args.length + Object.keys(guess.env).length > 0
        ? await run({ args: [...command.args, ...guess.args], env: { ...guess.env, ...command.env } })
        : outcome;
    const [before, after] = [outcome, other].map(({ findings }) => choose(findings, Boolean(tasks)).pipelines);
    if (!tasks && after?.length && JSON.stringify(before) !== JSON.stringify(after)) [flags, outcome] = [guess, other];
    else if ((after?.filter(minimizes).length ?? 0) > (before?.filter(minimizes).length ?? 0)) {
      const text = `${file} minimizes more as "${lineOf(guess, [])}" than the project's build script has it do. Set "minimize" if the site was built that way.`;
      advice.push({ kind: 'advice', text });
    }
  }

  const { pipelines, notes } = choose(outcome.findings, Boolean(tasks));
  if (pipelines.length === 0 && project.mayRun)
    advice.push({ kind: 'doubt', text: `No task of ${file} was seen to write a file.` });
  const chosen = tasks ? [] : outcome.findings.flatMap((each) => (each.type === 'tasks' ? each.production : []));
  const origin = project.mayRun ? `${file}, as "${lineOf(flags, chosen)}"${tasks ? '' : ' and its other tasks'}` : file;
  return { origin, pipelines, notes: [...outcome.notes, ...advice, ...notes] };
}

function lineOf({ args, env }: Flags, tasks: readonly string[]): string {
  return [...Object.entries(env).map((pair) => pair.join('=')), 'gulp', ...tasks, ...args].join(' ');
}

/** Of the flags and variables that a build file looks at, those that ask for production. */
function productionFlags(asked: readonly string[]): Flags {
  const args = asked.flatMap((name) => {
    if (/^--(?:p|prod|production|release|dist|build|min|minify|compress|optimize|uglify)$/.test(name)) return [name];
    return /^--(?:env|environment|type|mode|target)$/.test(name) ? [`${name}=production`] : [];
  });
  const env = asked.flatMap((name) => {
    if (/^(?:\w+_)?ENV(?:IRONMENT)?$/.test(name)) return [[name, 'production']];
    return /^PROD(?:UCTION)?$/.test(name) ? [[name, 'true']] : [];
  });
  return { args, env: Object.fromEntries(env) };
}
