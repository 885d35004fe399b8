// Programs whose only job is to start other scripts or programs.
import { picomatch } from '../shared/base/libraries.js';

/** A script of package.json with extra arguments, a line of shell, or the words of one command. */
export type Started =
  | { readonly script: string; readonly args: readonly string[] }
  | { readonly line: string }
  | { readonly words: readonly string[] };

type Runner = (args: readonly string[], scripts: readonly string[]) => Started[] | undefined;

/** Drops the flags ahead of the first other word. Those in `valued` take a word with them. */
function afterFlags(args: readonly string[], valued: readonly string[] = []): readonly string[] {
  const [first = ''] = args;
  return first.startsWith('-') ? afterFlags(args.slice(valued.includes(first) ? 2 : 1), valued) : args;
}

function withoutFlags(args: readonly string[], valued: readonly string[]): string[] {
  return args.filter((arg, index) => !arg.startsWith('-') && !valued.includes(args[index - 1] ?? ''));
}

const npx: Runner = (args) => [{ words: afterFlags(args, ['-p', '--package']) }];

const npm: Runner = (args, scripts) => {
  if (args.some((arg) => /^(?:--prefix|--workspaces?|-w)(?:=|$)/.test(arg) && !args.includes('--'))) return undefined;
  const [verb = '', ...rest] = afterFlags(args);
  if (verb === 'exec') return npx(rest, scripts);
  const extra = args.includes('--') ? args.slice(args.indexOf('--') + 1) : [];
  if (['start', 'test'].includes(verb)) return [{ script: verb, args: extra }];
  const [script, ...more] = afterFlags(rest);
  if (!['run', 'run-script'].includes(verb) || !script) return undefined;
  return [{ script, args: args.includes('--') ? extra : withoutFlags(more, []) }];
};

const yarn: Runner = (args, scripts) => {
  if (args.some((arg) => /^--(?:cwd|dir|filter)(?:=|$)/.test(arg))) return undefined;
  const words = afterFlags(args);
  const [name, ...rest] = /^(?:run|exec|dlx)$/.test(words[0] ?? '') ? afterFlags(words.slice(1)) : words;
  if (!name || /^(?:i|install|add|workspaces?)$/.test(name)) return undefined;
  const extra = rest[0] === '--' ? rest.slice(1) : rest;
  return [scripts.includes(name) ? { script: name, args: extra } : { words: [name, ...extra] }];
};

/** In its patterns a colon parts names as a slash does folders. */
const runAll: Runner = (args, scripts) =>
  withoutFlags(args.includes('--') ? args.slice(0, args.indexOf('--')) : args, ['--max-parallel', '--npm-path'])
    .filter((task) => task.trim() !== '')
    .flatMap((task) => {
      const [pattern = '', ...extra] = task.trim().split(/\s+/);
      const matches = picomatch()(pattern.replaceAll(':', '/'));
      return scripts
        .filter((script) => matches(script.replaceAll(':', '/')))
        .map((script) => ({ script, args: extra.filter((arg) => arg !== '--' && !/^\{.*\}$/.test(arg)) }));
    });

const CONCURRENTLY_VALUED = '-n --names -c --prefix-colors -p --prefix -s --success -m --max-processes'.split(' ');

const concurrently: Runner = (args, scripts) =>
  withoutFlags(args, CONCURRENTLY_VALUED).flatMap((line): Started[] => {
    const [, pattern, extra = ''] = /^(?:npm|yarn|pnpm|bun):(\S+)(.*)$/.exec(line) ?? [];
    if (!pattern) return [{ line }];
    const [, wanted = '', unwanted] = /^(.*?)(?:\(!(.*)\))?$/.exec(pattern) ?? [];
    const [head = '', tail] = wanted.split('*');
    return scripts
      .filter((name) => (tail === undefined ? name === head : name.startsWith(head) && name.endsWith(tail)))
      .filter((name) => !unwanted || !name.includes(unwanted))
      .map((name) => ({ line: `npm run ${JSON.stringify(name)}${extra}` }));
  });

const prefix: Runner = (args) => [{ words: afterFlags(args) }];
const shell: Runner = ([flag, line]) => (flag === '-c' && line ? [{ line }] : undefined);

const node: Runner = (args) => {
  if (args[0] === '--run' && args[1]) return [{ script: args[1], args: args.slice(3) }];
  const words = afterFlags(args, ['-r', '--require']);
  return words[0]?.includes('node_modules/') ? [{ words }] : undefined;
};

/** Each gives nothing when it is used in another way, and is then a command like any other. */
export const RUNNERS: ReadonlyMap<string, Runner> = new Map(
  Object.entries<Runner>({
    npm,
    npx,
    bunx: npx,
    yarn,
    pnpm: yarn,
    bun: yarn,
    node,
    'npm-run-all': runAll,
    'npm-run-all2': runAll,
    'run-s': runAll,
    'run-p': runAll,
    concurrently,
    parallelshell: concurrently,
    'cross-env': prefix,
    'cross-var': prefix,
    'cross-env-shell': (args) => [{ line: args.join(' ') }],
    env: prefix,
    time: prefix,
    shx: prefix,
    sh: shell,
    bash: shell,
  }),
);
