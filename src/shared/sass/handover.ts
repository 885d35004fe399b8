// Our importers and functions for a Sass compiler that someone else runs, such as Vite's.
import path from 'node:path';
import type { CustomFunction, Importer } from 'sass';
import type { Config } from '../config/load.js';
import { Disk } from '../disk/disk.js';
import { Reader } from '../disk/reader.js';
import { Workspace } from '../disk/workspace.js';
import { type Extensions, hasFunctions, hasImporters, loadExtensions } from './extensions.js';
import { SassLoader } from './loader.js';
import { Preparer } from './prepare.js';
import { SassService } from './service.js';

export interface Handover {
  loadPaths: string[];
  importers?: Importer<'async'>[];
  functions?: Record<string, CustomFunction<'async'>>;
}

function importersOf({ first, importers }: Extensions): Importer[] {
  return [...first, ...importers];
}

export async function handOver({ base, encoding, settings: { sass } }: Config): Promise<Handover> {
  const loadPaths = [...sass.loadPaths];
  if (!hasImporters(sass) && !sass.fileFunctions && !hasFunctions(sass)) return { loadPaths };
  // We are not told when a compilation starts, so each call gets a fresh look at the disk.
  const newReader = (): Reader => new Reader(new Workspace(new Disk(), base, encoding));
  const engine = new SassService().engine(newReader(), undefined);
  const fresh = (): Promise<Extensions> => {
    const settings = {
      loadPaths,
      aliases: [],
      environments: [],
      native: false,
      contextual: false,
      tsconfig: () => undefined,
    };
    return loadExtensions(
      new SassLoader(newReader(), path.join(base, 'stdin.scss'), settings, new Preparer(undefined)),
      engine,
      sass,
    );
  };

  const first = await fresh();
  const owners = new Map<string, Importer>();
  const importers = importersOf(first).map(({ nonCanonicalScheme }, index): Importer<'async'> => ({
    nonCanonicalScheme,
    async canonicalize(url, context) {
      const importer = importersOf(await fresh())[index];
      const found = (await importer?.canonicalize(url, context)) ?? null;
      if (found && importer) owners.set(found.href, importer);
      return found;
    },
    load: async (url) => (await owners.get(url.href)?.load(url)) ?? null,
  }));
  const functions = Object.entries(first.functions).map(([signature, known]): [string, CustomFunction<'async'>] => [
    signature,
    async (args) => ((await fresh()).functions[signature] ?? known)(args),
  ]);
  return { loadPaths, importers, functions: Object.fromEntries(functions) };
}
