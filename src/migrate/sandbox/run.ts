import { spawn } from 'node:child_process';
import path from 'node:path';
import readline from 'node:readline';
import { fileURLToPath } from 'node:url';
import type { Message as EsbuildMessage } from 'esbuild';
import { libraryFolder, ownRequire, traceMapping } from '../../shared/base/libraries.js';
import { ancestors, isInside, relativePosix } from '../../shared/base/paths.js';
import type { Note } from '../description.js';
import type { Project } from '../project.js';
import { compile } from './compile.js';
import type { Job, Message, Place } from './messages.js';

const TIME_LIMIT = 20_000;
/** What the child loads of our dependencies. */
const LIBRARIES = ['acorn', 'braces', 'jsonc-parser', 'lodash', 'minimist', 'picomatch', 'semver', 'yaml'];

export interface Outcome<Finding> {
  /** What the driver emitted, also if the run was cut short. */
  readonly findings: readonly Finding[];
  readonly notes: readonly Note[];
}

const announced = new WeakMap<Project, Set<string>>();

/** Runs a build file against stand-ins, in a process that can neither write nor start programs. It never rejects. */
export async function runBuildFile<Finding>(project: Project, job: Job): Promise<Outcome<Finding>> {
  if (!project.mayRun) {
    const text = `${job.file} was not read, because that means running it. Leave out --no-run to carry it over.`;
    return { findings: [], notes: [{ kind: 'doubt', text }] };
  }
  const files = announced.get(project) ?? new Set();
  if (!files.has(job.file)) project.say(`Running ${job.file} against stand-ins for its packages. --no-run skips this.`);
  announced.set(project, files.add(job.file));

  const findings: Finding[] = [];
  const doubts = new Set<string>();
  const maps = new Map<string, string>();
  const program = fileURLToPath(new URL('sandbox-process.js', import.meta.url));
  const child = spawn(process.execPath, [...permissions(project.root, program), '--no-warnings', program], {
    cwd: project.root,
    env: {},
    stdio: ['pipe', 'pipe', 'ignore'],
    timeout: TIME_LIMIT,
    killSignal: 'SIGKILL',
    windowsHide: true,
  });
  const closed = new Promise((resolve) => child.on('close', resolve).on('error', resolve));
  const send = (value: unknown): void => void child.stdin.write(`${JSON.stringify(value)}\n`);
  child.stdin.on('error', () => undefined);
  send(job);

  const where = ({ file, line, column }: Place): string => {
    const { TraceMap, originalPositionFor, LEAST_UPPER_BOUND } = traceMapping();
    const map = maps.get(file);
    const at = (position: { column: number; bias?: typeof LEAST_UPPER_BOUND }): number | null =>
      map ? originalPositionFor(new TraceMap(map), { line, ...position }).line : null;
    return `${relativePosix(project.root, file)}:${at({ column }) ?? at({ column: 0, bias: LEAST_UPPER_BOUND }) ?? 1}`;
  };
  let ended = false;
  for await (const line of readline.createInterface({ input: child.stdout })) {
    const message = parse<Finding>(line);
    if (message?.type === 'finding') findings.push(message.value);
    else if (message?.type === 'doubt')
      doubts.add(`${message.place ? where(message.place) : job.file}: ${message.text}`);
    else if (message?.type === 'end') ended = true;
    else if (message) {
      try {
        const { map, ...compiled } = compile(message.file, message.text);
        maps.set(message.file, map);
        send(compiled);
      } catch (error) {
        const first = isFailure(error) ? error.errors[0] : undefined;
        const name = relativePosix(project.root, message.file);
        doubts.add(`${name}:${first?.location?.line ?? 1}: ${first?.text ?? String(error)}. The file was left out.`);
        send({ code: '', awaits: false, imports: [] });
      }
    }
  }
  await closed;
  if (!ended) {
    const why = child.killed ? `was stopped after ${TIME_LIMIT / 1000} seconds` : 'ended before it was read to the end';
    doubts.add(`${job.file} ${why}. Only what it had done until then is carried over.`);
  }
  return { findings, notes: [...doubts].map((text) => ({ kind: 'doubt', text })) };
}

function parse<Finding>(line: string): Message<Finding> | undefined {
  try {
    return JSON.parse(line);
  } catch {
    // The last line of a process that was stopped.
    return undefined;
  }
}

function isFailure(error: unknown): error is { errors: EsbuildMessage[] } {
  return error instanceof Error && 'errors' in error;
}

function permissions(root: string, program: string): string[] {
  const stores = LIBRARIES.flatMap((name) => {
    const folder = libraryFolder(name);
    // The outermost one, since pnpm keeps a library's own dependencies beside it.
    return (folder && (ancestors(folder).findLast((each) => path.basename(each) === 'node_modules') ?? folder)) ?? [];
  });
  const dist = path.dirname(program);
  const own = [dist, ownRequire.resolve('rulebundle/package.json'), path.join(dist, '../node_modules')];
  const all = [...new Set([root, ...own, ...stores])];
  const outermost = all.filter((each) => !all.some((other) => other !== each && isInside(other, each)));
  const flag = process.allowedNodeEnvironmentFlags.has('--permission') ? '--permission' : '--experimental-permission';
  return [flag, ...outermost.map((each) => `--allow-fs-read=${each}`)];
}
