// Browserslist reads files and the environment by itself, so all that it may look at is recorded here.
import { createRequire } from 'node:module';
import path from 'node:path';
import { fail, messageOf } from '../../base/diagnostics.js';
import { browserslist, ownRequire } from '../../base/libraries.js';
import { ancestors, inPackage, isInside } from '../../base/paths.js';
import { readPackageJson } from '../../disk/packages.js';
import type { Reader } from '../../disk/reader.js';
import { loadUserModule } from '../../disk/user-modules.js';

const VARIABLES = ['', '_CONFIG', '_ENV', '_STATS', '_ROOT_PATH', '_DANGEROUS_EXTEND']
  .map((ending) => `BROWSERSLIST${ending}`)
  .concat('NODE_ENV', 'AUTOPREFIXER_GRID');

/** Where the search for a sheet's configs starts. Those of a package are its author's, not the project's. */
export function homeOf(reader: Reader, sheet: string): string {
  const { base } = reader.workspace;
  return isInside(base, sheet) && !inPackage(reader.name(sheet)) ? path.dirname(sheet) : base;
}

export interface BrowserInputs {
  readonly config?: string;
  /** Changes whenever one of the inputs does. */
  readonly state: string;
}

export function watchBrowsers(reader: Reader, home: string): BrowserInputs {
  const named = (variable: string): string | undefined =>
    reader.env(variable) ? path.resolve(reader.env(variable)) : undefined;
  const configsIn = (folder: string): string[] => [
    ...['browserslist', '.browserslistrc'].map((name) => path.join(folder, name)).filter((file) => reader.isFile(file)),
    ...(readPackageJson(reader, folder)?.browserslist ? [path.join(folder, 'package.json')] : []),
  ];
  const folder = ancestors(home).find((each) => configsIn(each).length > 0);
  const config = named('BROWSERSLIST_CONFIG') ?? (folder && configsIn(folder)[0]);
  const stats =
    named('BROWSERSLIST_STATS') ??
    ancestors(home)
      .map((each) => path.join(each, 'browserslist-stats.json'))
      .find((file) => reader.isFile(file));
  const files = [config, stats].flatMap((file) => file ?? []);
  for (const file of files) reader.watch(file);
  const contents = files.map((file) => reader.workspace.disk.fingerprint(file));
  return { config, state: JSON.stringify([VARIABLES.map((name) => reader.env(name)), contents]) };
}

/** For the length of a synchronous call, which is the only way to tell some things to Browserslist. */
export function withVariable<T>(name: string, value: string | undefined, action: () => T): T {
  if (value === undefined || name in process.env) return action();
  process.env[name] = value;
  try {
    return action();
  } finally {
    delete process.env[name];
  }
}

/** The browsers that some queries select, or else the project's browserslist. */
export async function selectBrowsers(reader: Reader, sheet: string, given?: readonly string[]): Promise<string[]> {
  const home = homeOf(reader, sheet);
  const { config } = watchBrowsers(reader, home);
  const library = browserslist();
  watchData(reader);
  const ask = <T>(question: () => T): T => {
    try {
      library.clearCaches();
      return withVariable('BROWSERSLIST_DISABLE_CACHE', '1', question);
    } catch (error) {
      return fail(
        `Cannot tell which browsers to prefix for: ${messageOf(error).split('\n', 1)[0]}`,
        given ? 'Correct the queries in "autoprefix".' : "Correct the project's browserslist.",
        { file: given ? undefined : config },
      );
    }
  };
  const queries = given ?? ask(() => library.loadConfig({ path: home })) ?? library.defaults;
  for (const { type, query } of ask(() => library.parse(queries))) {
    // The answer to "last 2 years" changes by itself.
    if (type === 'last_years') reader.limitReuse('memory');
    if (type === 'extends') await loadUserModule(reader, query.split(/\s+/).at(-1) ?? '', 'browserslist config', home);
  }
  return ask(() => library(queries, { path: home }));
}

/** The data about browsers is updated apart from rulebundle. */
function watchData(reader: Reader): void {
  const autoprefixer = ownRequire.resolve('autoprefixer/package.json');
  const list = ownRequire.resolve('browserslist/package.json');
  for (const manifest of [autoprefixer, list]) {
    reader.watch(manifest);
    reader.watch(createRequire(manifest).resolve('caniuse-lite/package.json'));
  }
}
