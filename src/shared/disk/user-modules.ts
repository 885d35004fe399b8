// Loads the user's own code. It and all that it imports are inputs, and it is loaded again when one of them changes.
import { createRequire } from 'node:module';
import path from 'node:path';
import { answerOf } from '../base/answers.js';
import { BuildError, fail, messageOf } from '../base/diagnostics.js';
import { isRecord } from '../base/guards.js';
import { ownRequire, resolveExports } from '../base/libraries.js';
import { ancestors, inPackage, resolveTyped } from '../base/paths.js';
import { type Disk, readIfThere } from './disk.js';
import { walk } from './glob.js';
import { followImports, importedBy, urlFor } from './import-hooks.js';
import { readPackageJson, splitSpecifier } from './packages.js';
import { dependOnPackage, failToFind, findProjectPackage } from './project-packages.js';
import type { Reader } from './reader.js';

export interface UserModule {
  readonly file: string;
  /** The default export, also of an ES module that was compiled to CommonJS; else the named exports. */
  readonly value: unknown;
  /** Call this after running its code, which may have imported more. */
  watch(): void;
}

interface Load {
  readonly id: string;
  readonly state: string;
  readonly value: unknown;
  /** Its project files and the package.json of each package that they import, with their content at the time. */
  readonly files: Map<string, string>;
  readonly required: Set<NodeJS.Module>;
}

const loads = new Map<string, Load>();
let count = 0;
/** One load at a time, since each clears Node's cache of the user's files. */
let queue: Promise<unknown> = Promise.resolve();

/** For an `addDependency`: a file, or all the files in a folder. */
export function dependOn(reader: Reader, target: string): void {
  const file = path.resolve(reader.workspace.base, target);
  if (reader.kind(file) === 'folder') for (const each of walk(reader, file)) reader.watch(each.file);
  else reader.watch(file);
}

/** Takes a path or a package name, CommonJS or ESM. `kind` is for messages, as in `transform`. A new `state` loads it again. */
export async function loadUserModule(
  reader: Reader,
  specifier: string,
  kind: string,
  from = reader.workspace.base,
  state = '',
): Promise<UserModule> {
  let found: string | undefined;
  try {
    const file = (found = resolveModule(reader, specifier, kind, from));
    const loading = queue.then(() => currentLoad(reader.workspace.disk, file, state));
    queue = loading.catch(() => undefined);
    const load = await loading;
    const watch = (): void => {
      survey(reader.workspace.disk, load, file);
      for (const each of load.files.keys()) {
        if (inPackage(each)) dependOnPackage(reader, path.dirname(each));
        else reader.watch(each);
      }
    };
    watch();
    return { file, value: load.value, watch };
  } catch (error) {
    reader.limitReuse('never');
    if (error instanceof BuildError) throw error;
    if (found) watchSuspects(reader, found);
    const [problem = ''] = messageOf(error).split('\n', 1);
    const missing = /^Cannot find (?:module|package) '([\w@][^':]*)'/.exec(problem)?.[1];
    const name = found && missing && splitSpecifier(missing)[0];
    if (name && !findProjectPackage(reader, name, from)) failToFind(name, `The ${kind} "${specifier}"`);
    return fail(
      `Cannot load the ${kind} "${specifier}": ${problem}`,
      'Correct the module or its path, which starts at the config file, or install the package.',
    );
  }
}

function resolveModule(reader: Reader, specifier: string, kind: string, from: string): string {
  const require = createRequire(path.join(from, 'package.json'));
  const local = resolveTyped(from, specifier);
  const endings = ['', '.js', '.cjs', '.mjs', '.json', '/index.js'];
  const file = endings.map((ending) => path.normalize(local + ending)).find((each) => reader.isFile(each));
  if (file) return reader.real(file);
  if (reader.isFile(path.join(local, 'package.json'))) return require.resolve(local);
  const [name, subpath] = splitSpecifier(specifier);
  const folder = /^[\w@][^:\\]*$/.test(name) ? findProjectPackage(reader, name, from) : undefined;
  if (!folder && /^[\w@][^:\\]*(?<!\.[cm]?[jt]s)$/.test(specifier)) failToFind(name, `The ${kind} "${specifier}"`);
  try {
    return require.resolve(specifier);
  } catch (error) {
    // A package may offer itself to `import` alone.
    const manifest = folder && readPackageJson(reader, folder);
    const [entry] = (manifest && resolveExports().exports(manifest, subpath ? `./${subpath}` : '.')) || [];
    if (!folder || !entry) throw error;
    return path.join(folder, entry);
  }
}

async function currentLoad(disk: Disk, file: string, state: string): Promise<Load> {
  const known = loads.get(file);
  if (known?.state === state && [...known.files].every(([each, content]) => disk.fingerprint(each) === content))
    return known;
  for (const { files } of loads.values()) for (const each of files.keys()) delete ownRequire.cache[each];
  delete ownRequire.cache[file];
  const id = String(++count);
  const files = new Map<string, string>();
  if (!inPackage(file)) {
    files.set(file, disk.fingerprint(file));
    if (/\b(?:import|export)\b/.test(String(readIfThere(file)))) followImports();
  }
  const load: Load = { id, state, files, required: new Set(), value: unwrap(await answerOf(import(urlFor(file, id)))) };
  survey(disk, load, file);
  loads.set(file, load);
  return load;
}

function unwrap(module: Record<string, unknown>): unknown {
  const value = 'default' in module ? module.default : { ...module };
  return isRecord(value) && '__esModule' in value && 'default' in value ? value.default : value;
}

/** Adds what the module has imported by now. */
function survey(disk: Disk, { id, files, required }: Load, entry: string): void {
  const add = (file: string, module = ownRequire.cache[file]): void => {
    const input = inPackage(file) ? manifestOf(file) : file;
    if (!files.has(input)) files.set(input, disk.fingerprint(input));
    if (module && input === file) required.add(module);
  };
  for (const file of [entry, ...importedBy(id)]) add(file);
  // What an ES module loads through `createRequire` is known only by its parent.
  for (const module of Object.values(ownRequire.cache)) {
    if (module?.parent && files.has(module.parent.filename)) add(module.filename, module);
  }
  for (const { children } of required) for (const child of children) add(child.filename, child);
}

function manifestOf(file: string): string {
  const isRoot = (folder: string): boolean => /[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^@\\/][^\\/]*$/.test(folder);
  return path.join(ancestors(path.dirname(file)).find(isRoot) ?? path.dirname(file), 'package.json');
}

/** Node does not tell what a failed load had read. So whatever looks like a relative import is watched for the repair. */
function watchSuspects(reader: Reader, entry: string): void {
  const suspects = new Set([entry, ...(loads.get(entry)?.files.keys() ?? [])]);
  for (const file of suspects) {
    reader.watch(file);
    if (inPackage(file) || !reader.isFile(file)) continue;
    for (const [, target = ''] of String(readIfThere(file)).matchAll(
      /(?:from|import|require)[\s(]*['"](\.[^'"\n]*)/g,
    )) {
      for (const ending of ['', '.js', '.json', '/index.js']) suspects.add(path.resolve(file, '..', target + ending));
    }
  }
}
