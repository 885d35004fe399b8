import path from 'node:path';
import { productionCommands } from '../../commands.js';
import type { Description } from '../../description.js';
import type { Project } from '../../project.js';
import { type Outcome, runBuildFile } from '../../sandbox/run.js';
import type { Finding, Input } from './driver.js';

const NAME = /^gruntfile\.(?:c?js|coffee)$/i;
const SWITCH = /^(?:prod(?:uction)?|release|dist|min(?:ify)?|compress)$/;
const MODE = /^(?:env(?:ironment)?|target|mode|build)$/;

/** `home` is the folder of the project's package.json. */
export async function readGrunt(project: Project, home = '.'): Promise<Description[]> {
  const { reader, root, packageJson } = project;
  const commands = productionCommands(packageJson).filter(({ program, cwd }) => program === 'grunt' && cwd === '.');
  const args = commands.flatMap((command) => command.args);
  const named = /--gruntfile[= ](\S+)/.exec(args.join(' '))?.[1];
  const found = reader.list(path.join(root, home)).findLast(({ name }) => NAME.test(name))?.name;
  const own = named && reader.isFile(path.join(root, home, named)) ? named : found;
  if (!own) return [];
  const file = path.posix.join(home, own);

  const input: Input = { scripted: commands.length > 0 };
  const run = (flags: readonly string[], env: Record<string, string>): Promise<Outcome<Finding>> =>
    runBuildFile<Finding>(project, { driver: 'grunt', file, args: flags, env, input });
  let best = await run(args, input.scripted ? { ...commands[0]?.env } : { NODE_ENV: 'production' });
  // With no script to say so, a flag that the Gruntfile asks for may be what turns minimizing on.
  for (const flags of input.scripted ? [] : guesses(best.findings[0]?.flags ?? [])) {
    const other = await run([flags], { NODE_ENV: 'production' });
    if ((other.findings[0]?.minimizing ?? 0) > (best.findings[0]?.minimizing ?? 0)) best = other;
  }
  const { origin = file, pipelines = [], notes = [] } = best.findings[0] ?? {};
  return [{ origin, pipelines, notes: [...best.notes, ...notes] }];
}

function guesses(asked: readonly string[]): string[] {
  return asked.flatMap((name) => {
    if (MODE.test(name)) return ['production', 'prod', 'dist'].map((value) => `--${name}=${value}`);
    return SWITCH.test(name) ? [`--${name}`] : [];
  });
}
