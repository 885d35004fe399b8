import { parseArgs } from 'node:util';
import { suggest } from '../shared/base/suggest.js';
import type { Options } from '../shared/config/options.js';

const COMMANDS = ['build', 'run', 'init', 'explain', 'help'] as const;
export type Command = (typeof COMMANDS)[number];

export class UsageError extends Error {}

export interface Invocation {
  /** Missing for the prompt. */
  readonly command?: Command | 'version';
  readonly operand?: string;
  readonly options: Options;
  readonly watch?: boolean;
  readonly sleepSeconds?: number;
  /** For `explain`: the page to write. */
  readonly html?: string;
  readonly json: boolean;
  readonly quiet: boolean;
  readonly dryRun: boolean;
  readonly noRun: boolean;
}

const FLAGS = {
  watch: { type: 'boolean', short: 'w' },
  'no-watch': { type: 'boolean' },
  force: { type: 'boolean', short: 'f' },
  min: { type: 'boolean', short: 'm' },
  'no-min': { type: 'boolean' },
  config: { type: 'string', short: 'c' },
  sourcemap: { type: 'boolean' },
  'dry-run': { type: 'boolean' },
  'no-run': { type: 'boolean' },
  html: { type: 'string' },
  json: { type: 'boolean' },
  quiet: { type: 'boolean', short: 'q' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

const MAP_MODES: Record<string, Options['sourcemap']> = {
  true: true,
  false: false,
  inline: 'inline',
  hidden: 'hidden',
};

function refuse(message: string): never {
  throw new UsageError(message);
}

function commandNamed(word: string): Command {
  return (
    COMMANDS.find((command) => command === word.toLowerCase()) ??
    refuse(`"${word}" is not a command. ${suggest(word, COMMANDS)}`)
  );
}

/** Of two flags that contradict each other, the later one counts. */
export function parseArguments(args: readonly string[]): Invocation {
  const { tokens } = parseArgs({
    args: [...args],
    options: FLAGS,
    strict: false,
    tokens: true,
    allowPositionals: true,
  });
  const options: Options = {};
  const words: string[] = [];
  const seen = new Set<string>();
  let watch: boolean | undefined;
  let html: string | undefined;
  for (const [index, token] of tokens.entries()) {
    const before = tokens[index - 1];
    if (token.kind === 'positional') {
      if (before?.kind === 'option' && before.name === 'sourcemap' && Object.hasOwn(MAP_MODES, token.value))
        options.sourcemap = MAP_MODES[token.value];
      else words.push(token.value);
    }
    if (token.kind !== 'option') continue;
    const { name, rawName, value } = token;
    if (!Object.hasOwn(FLAGS, name))
      refuse(
        `${rawName} is not a flag. ${suggest(
          rawName,
          Object.keys(FLAGS).map((flag) => `--${flag}`),
        )}`,
      );
    seen.add(name);
    const path = value && (token.inlineValue || !value.startsWith('-')) ? value : undefined;
    if (name === 'config') options.config = path ?? refuse('--config needs the path of a config file.');
    else if (name === 'html') html = path ?? refuse('--html needs the path of the page to write.');
    else if (name === 'sourcemap')
      options.sourcemap = Object.hasOwn(MAP_MODES, value ?? 'true')
        ? MAP_MODES[value ?? 'true']
        : refuse('--sourcemap takes inline, hidden, true or false.');
    else if (value !== undefined) refuse(`${rawName} takes no value.`);
    else if (name === 'watch' || name === 'no-watch') watch = name === 'watch';
    else if (name === 'min' || name === 'no-min') options.minimize = name === 'min';
    else if (name === 'force') options.force = true;
  }

  const common = {
    options,
    watch,
    html,
    json: seen.has('json'),
    quiet: seen.has('quiet'),
    dryRun: seen.has('dry-run'),
    noRun: seen.has('no-run'),
  };
  const [first, operand, extra] = words;
  if (seen.has('version')) return { ...common, command: 'version' };
  const command = first === undefined ? undefined : commandNamed(first);
  if (seen.has('help')) return { ...common, command: 'help', operand: command };
  if (command === undefined)
    return seen.size > (seen.has('config') ? 1 : 0)
      ? refuse('These flags need a command, such as "rulebundle run".')
      : common;
  const surplus = command === 'build' || command === 'init' ? operand : extra;
  if (surplus !== undefined) refuse(`"${command}" does not take "${surplus}".`);
  if ((common.dryRun || common.noRun) && command !== 'init') refuse('Only "init" takes --dry-run and --no-run.');
  if (html && command !== 'explain') refuse('Only "explain" takes --html.');
  if (html && operand !== undefined) refuse(`--html draws every bundle, so it does not go with "${operand}".`);
  if (watch && command !== 'run') refuse(`"${command}" does not watch. Use "rulebundle run --watch".`);
  if (command === 'help')
    return { ...common, command, operand: operand === 'exit' ? operand : operand && commandNamed(operand) };
  if (command === 'build') return { ...common, command, watch: false, options: { ...options, force: true } };
  if (command !== 'run' || operand === undefined) return { ...common, command, operand };
  const sleepSeconds = Number(operand);
  return Number.isFinite(sleepSeconds) && sleepSeconds > 0
    ? { ...common, command, sleepSeconds }
    : refuse(`sleep_timer must be a positive number of seconds, not "${operand}".`);
}
