import path from 'node:path';
import type { CanonicalizeContext, Importer } from 'sass';
import type { EyeglassKeys } from '../../config/schema.js';
import { fail, messageOf } from '../../base/diagnostics.js';
import { isCallable, isRecord, isString, toArray } from '../../base/guards.js';
import { decodePath, isInside } from '../../base/paths.js';
import { splitSpecifier } from '../../disk/packages.js';
import type { Functions } from '../functions.js';
import { legacyFunctions } from '../legacy/functions.js';
import { nodeSass } from '../legacy/types.js';
import type { SassLoader } from '../loader.js';
import type { SassApi } from '../compiler.js';
import { loadCode, loadModule, type Named } from '../user-code.js';
import { ASSET_MIXINS, assetFunctions } from './asset-functions.js';
import { type AssetPlace, Assets } from './assets.js';
import { AssetCatalog, AssetCollection } from './catalog.js';
import { FS_MEMBERS, SandboxedFiles } from './fs.js';
import { type EyeglassModule, ModuleTree } from './modules.js';

/** The version whose behaviour this follows. */
const VERSION = '3.0.3';

export interface Eyeglass {
  readonly importer: Importer<'sync'>;
  readonly functions: Functions;
  readonly assets: Assets;
}

export async function setUpEyeglass(
  loader: SassLoader,
  api: SassApi,
  options: EyeglassKeys,
  place: AssetPlace | undefined,
): Promise<Eyeglass> {
  const { reader } = loader;
  const tree = new ModuleTree(reader, options);
  const catalog = new AssetCatalog(reader, tree.root);
  const files = new SandboxedFiles(reader, tree.root, options.fsSandbox);
  const assets = new Assets(reader, tree.root, catalog, options, place, loader.entry);
  const eyeglass = {
    VERSION,
    assets,
    options: { eyeglass: { ...options, root: tree.root }, assetsHttpPrefix: options.assets?.httpPrefix },
  };
  const tables: Named[] = [];
  const sassDirs = new Map<string, string>();

  for (const module of tree.byName.values()) {
    const exported = await exportsOf(loader, module, eyeglass);
    const sassDir = isString(exported.sassDir)
      ? path.resolve(module.folder ?? tree.root, exported.sassDir)
      : (module.sassDir ?? (module.folder && path.join(module.folder, 'sass')));
    if (sassDir) sassDirs.set(module.name, reader.real(sassDir));
    if (exported.functions)
      tables.push({ value: exported.functions, label: `the functions of the eyeglass module "${module.name}"` });
    if (exported.assets instanceof AssetCollection) catalog.addModule(module.name, exported.assets);
  }
  for (const { value } of await loadCode(reader, toArray(options.assets?.resolver), 'resolver')) assets.resolver(value);
  for (const { value } of await loadCode(reader, toArray(options.assets?.installer), 'installer'))
    assets.installer(value);
  for (const { value } of await loadCode(reader, toArray(options.configure), 'function'))
    if (isCallable(value)) await value(eyeglass, nodeSass);

  const sheet = (name: string, contents = ''): URL => loader.virtual(name, { contents, beside: loader.entry });
  const assetsOf = (owner: string): URL => {
    catalog.import(owner);
    return sheet('assets', ASSET_MIXINS);
  };
  const imported = new Set<string>();
  loader.substitute = (file, { fromImport }) => {
    const isOnce =
      options.enableImportOnce !== false &&
      fromImport &&
      [...sassDirs.values()].some((folder) => isInside(folder, file));
    return isOnce && imported.size === imported.add(file).size ? sheet('already-imported') : undefined;
  };

  const resolve = (url: string, context: CanonicalizeContext): URL | null => {
    const asker = loader.asker(context);
    if (url === 'assets') return assetsOf(tree.ownerOf(asker)?.name ?? '');
    if (url === 'eyeglass/assets') return sheet('assets', ASSET_MIXINS);
    const [, id] = /^fs\(([\w-]+)\)$/.exec(decodePath(url)) ?? [];
    if (id) files.register(id, id === 'root' ? tree.root : path.dirname(asker));
    if (id || url === 'eyeglass/fs') return sheet('fs', FS_MEMBERS);
    const written = decodePath(url);
    // A module's name may be a bare scope.
    const [scope = '', ...rest] = written.split('/');
    const whole = splitSpecifier(written);
    const [name, subpath] = tree.byName.has(whole[0]) ? whole : [scope, rest.join('/')];
    const module = tree.byName.get(name);
    if (!module) return null;
    if (!tree.allows(asker, name)) {
      if (
        loader.find(
          loader.settings.loadPaths.map((folder) => path.join(folder, name, subpath)),
          context,
        )
      )
        return null;
      throw new Error(
        `The eyeglass module "${name}" is not a direct dependency of ${tree.ownerOf(asker)?.name ?? 'this project'}. Add it to package.json, or set sass.eyeglass.disableStrictDependencyCheck.`,
      );
    }
    const folder = sassDirs.get(name);
    const targets = folder
      ? (subpath ? [subpath, `${name}/${subpath}`] : ['index', name, path.basename(name)]).map((each) =>
          path.join(folder, each),
        )
      : [];
    const file = loader.find(targets, context);
    return file ? loader.urlOf(file, context) : subpath === 'assets' ? assetsOf(name) : null;
  };

  return {
    assets,
    importer: loader.importer(resolve),
    functions: {
      ...assetFunctions(api, assets, catalog),
      ...files.functions(api),
      ...legacyFunctions(reader, api, tables, eyeglass.options),
      'eyeglass-version($module: "eyeglass")': ([name]) => {
        const wanted = name?.assertString('module').text ?? '';
        const version = wanted === 'eyeglass' ? VERSION : tree.byName.get(wanted)?.version;
        return version ? new api.SassString(version, { quotes: false }) : api.sassNull;
      },
    },
  };
}

async function exportsOf(
  loader: SassLoader,
  { name, main }: EyeglassModule,
  eyeglass: object,
): Promise<Record<string, unknown>> {
  const make = isString(main) ? await loadModule(loader.reader, main) : main;
  try {
    const exported = isCallable(make) ? await make(eyeglass, nodeSass) : make;
    return isRecord(exported) ? exported : {};
  } catch (error) {
    return fail(
      `The eyeglass module "${name}" failed to start: ${messageOf(error)}`,
      'Update the module, or remove it from package.json.',
      { file: isString(main) ? main : undefined },
    );
  }
}
