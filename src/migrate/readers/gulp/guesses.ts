// Of the flags and variables that a gulpfile looks at, those that may ask for production.
import type { Command } from '../../commands.js';

export type Flags = Pick<Command, 'args' | 'env'>;

type Setting = readonly [name: string, value?: string];

const SWITCH = /^-{0,2}(?:p|prod|production|release|dist|build|min|minify|compress|optimize|uglify)$/i;
const MODE = /^--(?:env|environment|type|mode|target)$|^(?:\w+_)?ENV(?:IRONMENT)?$/;
/** A name that is only worth a try. */
const OTHER = /prod|release|dist|build|min|compress|optimi|ugl|deploy|live|publish|env|mode|config|stage/i;
const MOST_GUESSES = 12;

function flagsOf(settings: readonly Setting[]): Flags {
  return {
    args: settings.flatMap(([name, value]) => (name.startsWith('-') ? (value ? `${name}=${value}` : name) : [])),
    env: Object.fromEntries(
      settings.flatMap(([name, value = 'true']) => (name.startsWith('-') ? [] : [[name, value]])),
    ),
  };
}

/** The first has all the usual ones, and may be empty. What the project's script has given is left as it is. */
export function guessesAt(asked: readonly string[], { args, env }: Flags): Flags[] {
  const open = asked.filter((name) => !(name in env) && !args.some((arg) => arg.split('=')[0] === name));
  const usual = (mode: string): Flags =>
    flagsOf(open.flatMap((name): Setting[] => (MODE.test(name) ? [[name, mode]] : SWITCH.test(name) ? [[name]] : [])));
  const modes = open.some((name) => MODE.test(name)) ? ['prod', 'release', 'dist', 'live', 'Release'] : [];
  const others = open.filter((name) => OTHER.test(name) && !MODE.test(name) && !SWITCH.test(name));
  return [
    usual('production'),
    ...modes.map(usual),
    ...[undefined, 'production', 'Release'].flatMap((value) => others.map((name) => flagsOf([[name, value]]))),
  ].slice(0, MOST_GUESSES);
}
