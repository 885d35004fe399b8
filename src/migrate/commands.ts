// The scripts of package.json as plain commands. They are read, never run.
import path from 'node:path';
import { isRecord, isString } from '../shared/base/guards.js';
import type { PackageJson } from '../shared/disk/packages.js';
import { RUNNERS } from './runners.js';
import { type Simple, type Streams, splitLine } from './shell.js';

type Env = Readonly<Record<string, string>>;

export interface Command extends Streams {
  /** The bare name: `node node_modules/gulp/bin/gulp.js` and `npx gulp@4` both give `gulp`. */
  readonly program: string;
  /** Globs are not expanded. */
  readonly args: readonly string[];
  /** Only what the scripts themselves set. */
  readonly env: Env;
  /** Where it runs, from the project's root, which is `.`. */
  readonly cwd: string;
  /** The script in whose text it stands. */
  readonly script: string;
}

/** Best first. */
const PRODUCTION = [
  /^(?:build|compile|assets)[:_-]?(?:production|prod)$/i,
  /^(?:production|prod)(?:[:_-]?build)?$/i,
  /^build[:_-](?:dist|release|min)$/,
  /^build$/,
  /^dist$/,
  /^(?:compile|bundle|assets|build[:_-](?:all|assets))$/,
];

function scriptsOf({ scripts }: PackageJson): Map<string, string> {
  const entries = Object.entries(isRecord(scripts) ? scripts : {});
  return new Map(entries.flatMap(([name, text]) => (isString(text) ? [[name, text]] : [])));
}

/** The name of the script that makes the production build. One that only starts a server is not it. */
export function productionScript(packageJson: PackageJson): string | undefined {
  const names = [...scriptsOf(packageJson).keys()];
  const found = PRODUCTION.flatMap((pattern) => names.filter((name) => pattern.test(name)));
  const serves = ({ program }: Command): boolean => /^(?:node|nodemon|pm2|forever|serve|http-server)$/.test(program);
  return found.find((name) => !commandsOf(packageJson, name).every(serves)) ?? found[0];
}

/** Empty if there is no production script. */
export function productionCommands(packageJson: PackageJson): Command[] {
  const name = productionScript(packageJson);
  return name ? commandsOf(packageJson, name) : [];
}

/** The commands of every script, by its name. */
export function allCommands(packageJson: PackageJson): Map<string, Command[]> {
  return new Map([...scriptsOf(packageJson).keys()].map((name) => [name, commandsOf(packageJson, name)]));
}

interface Place {
  readonly env: Env;
  readonly cwd: string;
  /** The scripts that led here, the innermost last. */
  readonly stack: readonly string[];
}

const MAX_SCRIPT_RUNS = 2000;

/** What `npm run name` would start, in order. Commands that run side by side come as they are written. */
function commandsOf(packageJson: PackageJson, name: string): Command[] {
  const scripts = scriptsOf(packageJson);
  let runs = 0;

  function ofScript(script: string, args: readonly string[], { env, stack }: Place): Command[] {
    if (!scripts.has(script) || stack.includes(script) || ++runs > MAX_SCRIPT_RUNS) return [];
    return [`pre${script}`, script, `post${script}`].flatMap((part) =>
      ofLine(scripts.get(part) ?? '', part === script ? args : [], { env, cwd: '.', stack: [...stack, script, part] }),
    );
  }

  function ofLine(line: string, extra: readonly string[], start: Place): Command[] {
    let parts;
    try {
      parts = splitLine(line, (key) => start.env[key] ?? packageVariable(packageJson, key));
    } catch {
      return [
        { program: 'sh', args: ['-c', line], env: start.env, cwd: start.cwd, script: start.stack.at(-1) ?? name },
      ];
    }
    const outer: Place[] = [];
    let place = start;
    return parts.flatMap((part, index) => {
      if (part === '(') outer.push(place);
      else if (part === ')') place = outer.pop() ?? place;
      else if (part.onFailure) return [];
      else if (part.words[0] === 'cd') {
        const [, folder = '.'] = part.words;
        place = { ...place, cwd: folder === '-' ? start.cwd : path.posix.join(place.cwd, folder, '.') };
      } else if (/^(?:export|set)$/i.test(part.words[0] ?? '') || part.words.every((word) => ASSIGNMENT.test(word)))
        place = { ...place, env: { ...place.env, ...assigned(part.words) } };
      else return ofWords({ ...part, words: [...part.words, ...(index === parts.length - 1 ? extra : [])] }, place);
      return [];
    });
  }

  function ofWords({ words, ...streams }: Simple, outer: Place): Command[] {
    const at = words.findIndex((word) => !ASSIGNMENT.test(word));
    if (at === -1) return [];
    const place = { ...outer, env: { ...outer.env, ...assigned(words.slice(0, at)) } };
    const [first = '', ...args] = words.slice(at);
    const program = programName(first);
    const started = RUNNERS.get(program)?.(args, [...scripts.keys()]);
    // In another folder, a script's name is that of another package.json.
    if (!started || (place.cwd !== '.' && started.some((item) => 'script' in item)))
      return [{ program, args, env: place.env, cwd: place.cwd, script: place.stack.at(-1) ?? name, ...streams }];
    const inner = started.flatMap((item) => {
      if ('script' in item) return ofScript(item.script, item.args, place);
      return 'line' in item ? ofLine(item.line, [], place) : ofWords(item, place);
    });
    const { piped, stdin, stdout, append } = streams;
    return inner.map((command, index) => ({
      ...command,
      ...(index === 0 && (piped || stdin) && { piped, stdin }),
      ...(index === inner.length - 1 && stdout && { stdout, append }),
    }));
  }

  return ofScript(name, [], { env: {}, cwd: '.', stack: [] });
}

const ASSIGNMENT = /^([A-Za-z_]\w*)=(.*)$/s;

function assigned(words: readonly string[]): Env {
  const matches = words.map((word) => ASSIGNMENT.exec(word) ?? []);
  return Object.fromEntries(matches.flatMap(([, key, value = '']) => (key ? [[key, value]] : [])));
}

function programName(word: string): string {
  if (word.includes('/') && !/node_modules\/|^@|^\/(?:usr|bin)\//.test(word)) return word;
  const name = path.posix.basename(word).replace(/(?<=.)@.*$|\.(?:[cm]?js|cmd|exe)$/, '');
  return /^(?:cli|index|cmd|bin)$/.test(name) ? (/(?:node_modules\/@?|^@)([^/]+)/.exec(word)?.[1] ?? name) : name;
}

/** npm gives each field of package.json a variable, such as `npm_package_config_out`. */
function packageVariable(value: unknown, key: string, prefix = 'npm_package'): string | undefined {
  if (key === prefix) return isString(value) || typeof value === 'number' ? String(value) : undefined;
  if (!key.startsWith(`${prefix}_`) || typeof value !== 'object' || !value) return undefined;
  return Object.entries(value)
    .map(([field, inner]) => packageVariable(inner, key, `${prefix}_${field.replaceAll(/\W/g, '_')}`))
    .find(isString);
}
