import path from 'node:path';
import type { Importer } from 'sass';
import type { SassSettings } from '../config/sass-settings.js';
import type { AssetPlace, Assets } from './eyeglass/assets.js';
import { setUpEyeglass } from './eyeglass/index.js';
import { fileFunctions } from './file-functions.js';
import { type Functions, modernFunctions } from './functions.js';
import { modernImporter } from './importers.js';
import { legacyFunctions } from './legacy/functions.js';
import { legacyImporter } from './legacy/importers.js';
import type { SassLoader } from './loader.js';
import type { SassEngine } from './engine.js';
import { loadCode } from './user-code.js';

export interface Extensions {
  /** node-sass asked its importers before it looked beside the file. */
  readonly first: Importer[];
  readonly importers: Importer[];
  readonly functions: Functions;
  readonly assets?: Assets;
}

export function hasImporters({ importers, legacyImporters, eyeglass }: SassSettings): boolean {
  return importers.length + legacyImporters.length > 0 || eyeglass !== undefined;
}

export function hasFunctions(settings: SassSettings): boolean {
  return settings.functions.length + settings.legacyFunctions.length > 0;
}

/** The importers and functions that the settings add, for one compilation. */
export async function loadExtensions(
  loader: SassLoader,
  engine: SassEngine,
  settings: SassSettings,
  place?: AssetPlace,
): Promise<Extensions> {
  const { reader } = loader;
  const nodeSassOptions = {
    file: loader.entry,
    includePaths: [reader.workspace.base, ...settings.loadPaths].join(path.delimiter),
    precision: 10,
  };
  const eyeglass = settings.eyeglass && (await setUpEyeglass(loader, engine.api, settings.eyeglass, place));
  const modern = await loadCode(reader, settings.importers, 'importer');
  const legacy = await loadCode(reader, settings.legacyImporters, 'importer');
  return {
    assets: eyeglass?.assets,
    first: legacy.map((importer) => legacyImporter(loader, importer, settings.loadPaths, nodeSassOptions)),
    importers: [
      ...modern.flatMap((importer) => modernImporter(loader, importer)),
      ...(eyeglass ? [eyeglass.importer] : []),
    ],
    functions: lastOfEachName({
      ...(settings.fileFunctions ? fileFunctions(reader, engine.api) : {}),
      ...eyeglass?.functions,
      ...(hasFunctions(settings) && {
        ...legacyFunctions(
          reader,
          engine.api,
          await loadCode(reader, settings.legacyFunctions, 'module'),
          nodeSassOptions,
        ),
        ...modernFunctions(reader, engine.api, await loadCode(reader, settings.functions, 'module')),
      }),
    }),
  };
}

function lastOfEachName(functions: Functions): Functions {
  return Object.fromEntries(
    new Map(Object.entries(functions).map((entry) => [entry[0].split('(', 1)[0], entry])).values(),
  );
}
