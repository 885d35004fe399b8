import fs from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import vm from 'node:vm';
import { isRecord, isString } from '../../../shared/base/guards.js';
import { yaml } from '../../../shared/base/libraries.js';
import { inPackage } from '../../../shared/base/paths.js';
import { type Compiled, GUARD, type Job, META, type Place, TURN } from '../messages.js';
import { receive, send } from './channel.js';
import { standIn } from './stand-in.js';

/** Plays one old tool: provides its packages, loads `box.job.file`, and emits what it finds. */
export type Driver = (box: Box) => void | Promise<void>;

/** Makes a working stand-in for a package, for the file that requires it. */
export type Provider = (from: string) => unknown;

const EXTENSIONS = ['', '.js', '.json', '.cjs', '.mjs', '.ts', '.cts', '.mts', '.babel.js', '.coffee'];
const LOOP_LIMIT = 2000;

export function isFile(file: string): boolean {
  try {
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

/** Loads the project's own modules, and answers for all others. */
export class Box {
  readonly root = process.cwd();
  readonly #providers = new Map<string, Provider>();
  readonly #packages = new Map<string, unknown>();
  readonly #modules = new Map<string, { exports: unknown }>();
  readonly #compiled = new Map<string, Compiled>();
  #loopingSince: number | undefined;

  constructor(readonly job: Job) {}

  /** A later provider replaces an earlier one. Each is asked once for each file. */
  provide(names: string | readonly string[], provider: Provider): void {
    for (const name of [names].flat()) this.#providers.set(name, provider);
  }

  /** Provides one value for packages whose names are separated by spaces. */
  give(names: string, value: unknown): void {
    this.provide(names.split(' '), () => value);
  }

  /** The packages with no provider that have been required. */
  get required(): string[] {
    return [...this.#packages.keys()].filter((key) => !key.includes('\0'));
  }

  /** Sends JSON to the reader at once. */
  emit(value: unknown): void {
    send({ type: 'finding', value });
  }

  /** Reports a sentence or a thrown error, with the line of the build file that is running or threw. */
  doubt(problem: unknown): void {
    const { stack = '' } = problem instanceof Error ? problem : new Error();
    const reason = (problem instanceof Error ? problem.message : String(problem)).split('\n')[0] ?? '';
    const text = isString(problem) ? problem : `${reason.replace(/\.$/, '')}. What depends on this may be missing.`;
    send({ type: 'doubt', text: text.replaceAll(this.root + path.sep, ''), place: this.#placeIn(stack) });
  }

  /** Runs the build file's code. What it throws becomes a doubt. */
  attempt<T>(action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      this.doubt(error instanceof Error ? error : new Error(String(error)));
      return undefined;
    }
  }

  /** Lets promises, callbacks and timers run. */
  async settle(turns = 3): Promise<void> {
    for (let turn = 0; turn < turns; turn++) await new Promise((resolve) => setImmediate(resolve));
  }

  /** The exports of a file, once all that it imports has finished awaiting. It never rejects. */
  async load(name: string): Promise<unknown> {
    const entry = path.resolve(this.root, name);
    const seen = new Set<string>();
    const visit = async (file: string | undefined): Promise<void> => {
      if (!file || seen.has(file) || inPackage(path.relative(this.root, file)) || !/\.[cm]?[jt]s$/.test(file)) return;
      seen.add(file);
      const { imports, awaits } = this.#compile(file);
      for (const each of imports) if (each.startsWith('.')) await visit(this.resolve(each, file));
      if (awaits && !this.#modules.has(file)) await Promise.race([this.#run(file), this.settle(200)]);
    };
    await visit(this.resolve(entry, entry)).catch((error: unknown) => this.doubt(error));
    return this.attempt(() => this.require(entry, entry));
  }

  /** The file that a path means. */
  resolve(specifier: string, from: string): string | undefined {
    const stem = path.resolve(path.dirname(from), specifier);
    const spellings = [stem, path.join(stem, 'index')].flatMap((each) => EXTENSIONS.map((ending) => each + ending));
    return [...spellings, stem.replace(/js$/, 'ts')].find(isFile);
  }

  require(specifier: string, from: string = path.join(this.root, this.job.file)): unknown {
    if (!specifier.startsWith('.') && !path.isAbsolute(specifier)) return this.#package(specifier, from);
    const inside = path.relative(this.root, path.resolve(path.dirname(from), specifier)).split(path.sep);
    if (inside.includes('node_modules'))
      return this.#package(inside.slice(inside.lastIndexOf('node_modules') + 1).join('/'), from);
    const file = this.resolve(specifier, from);
    if (!file) throw Object.assign(new Error(`Cannot find module '${specifier}'`), { code: 'MODULE_NOT_FOUND' });
    if (!this.#modules.has(file)) {
      if (/\.(?:json|ya?ml)$/.test(file)) this.#modules.set(file, { exports: dataIn(file) });
      else Promise.resolve(this.#run(file)).catch((error: unknown) => this.doubt(error));
    }
    return this.#modules.get(file)?.exports;
  }

  /** The `require` of a file. */
  requireFor(file: string): (specifier: string) => unknown {
    const resolve = (specifier: string): string =>
      specifier.startsWith('.') || path.isAbsolute(specifier)
        ? (this.resolve(specifier, file) ?? path.resolve(path.dirname(file), specifier))
        : path.join(this.root, 'node_modules', specifier);
    const extras = { resolve, cache: {}, extensions: {}, main: { filename: file } };
    return Object.assign((specifier: string) => this.require(specifier, file), extras);
  }

  #package(specifier: string, from: string): unknown {
    const name = isBuiltin(specifier) ? specifier.replace(/^node:/, '') : specifier;
    const data = path.join(this.root, 'node_modules', name.endsWith('.json') ? name : `${name}.json`);
    if (isFile(data)) return dataIn(data);
    const provider = this.#providers.get(name);
    const key = provider ? `${name}\0${from}` : name;
    if (!this.#packages.has(key)) this.#packages.set(key, provider ? provider(from) : standIn(name));
    return this.#packages.get(key);
  }

  #compile(file: string): Compiled {
    const known = this.#compiled.get(file);
    if (known) return known;
    send({ type: 'compile', file, text: fs.readFileSync(file, 'utf8') });
    const compiled: Compiled = JSON.parse(receive());
    this.#compiled.set(file, compiled);
    return compiled;
  }

  #run(file: string): unknown {
    const { code, awaits } = this.#compile(file);
    const require = this.requireFor(file);
    const module = { exports: {}, filename: file, id: file, require, paths: [], parent: {} };
    this.#modules.set(file, module);
    const dirname = path.dirname(file);
    const scope = {
      exports: module.exports,
      module,
      require,
      __filename: file,
      __dirname: dirname,
      [META]: { url: pathToFileURL(file).href, filename: file, dirname },
      [TURN]: () => this.#turn(),
      [GUARD]: (action: () => unknown) => (this.attempt(() => [action()]) ?? [standIn('a value that failed')])[0],
    };
    // The inner function lets a module declare its own `require` or `__dirname`.
    const body = `return (${awaits ? 'async ' : ''}() => {${code}\n})()`;
    return vm.compileFunction(body, Object.keys(scope), { filename: file }).apply(module.exports, Object.values(scope));
  }

  #turn(): void {
    if (this.#loopingSince === undefined) setImmediate(() => (this.#loopingSince = undefined));
    this.#loopingSince ??= performance.now();
    if (performance.now() - this.#loopingSince < LOOP_LIMIT) return;
    this.#loopingSince = undefined;
    throw new Error('This loop does not end, and was stopped');
  }

  #placeIn(stack: string): Place | undefined {
    for (const frame of stack.split('\n')) {
      const file = [...this.#compiled.keys()].find((each) => frame.includes(`${each}:`));
      const [, line, column] = /:(\d+):(\d+)\)?$/.exec(frame) ?? [];
      if (file && line) return { file, line: Number(line), column: Number(column) };
    }
    return undefined;
  }
}

function dataIn(file: string): unknown {
  const text = fs.readFileSync(file, 'utf8').replace(/^\uFEFF/, '');
  return file.endsWith('.json') ? JSON.parse(text) : yaml().parse(text, { merge: true, uniqueKeys: false });
}

/** What a module gives to `import x from`. */
export function defaultOf(exports: unknown): unknown {
  return isRecord(exports) && exports['__esModule'] ? exports.default : exports;
}
