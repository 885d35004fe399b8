// Finds eyeglass modules: the packages with the keyword "eyeglass-module" among the project's dependencies.
import path from 'node:path';
import type { EyeglassKeys } from '../../config/schema.js';
import { fail } from '../../base/diagnostics.js';
import { isRecord, isString } from '../../base/guards.js';
import { semver } from '../../base/libraries.js';
import { ancestors, isInside, resolveTyped } from '../../base/paths.js';
import { findPackage, type PackageJson, readPackageJson } from '../../disk/packages.js';
import type { Reader } from '../../disk/reader.js';

const UNVERSIONED = 'unversioned';

export interface EyeglassModule {
  /** The name that stylesheets import. */
  readonly name: string;
  readonly version: string;
  readonly folder?: string;
  readonly sassDir?: string;
  /** The function `(eyeglass, sass)` that gives its functions and assets, or the file that exports it. */
  readonly main?: unknown;
  /** The names of the modules that it may import. */
  readonly dependencies: Set<string>;
}

export class ModuleTree {
  readonly root: string;
  /** Sass has one namespace, so of each name only the highest version counts. */
  readonly byName = new Map<string, EyeglassModule>();
  readonly #direct = new Set<string>();
  readonly #byFolder = new Map<string, EyeglassModule>();

  constructor(
    private readonly reader: Reader,
    private readonly options: EyeglassKeys,
  ) {
    const { base } = reader.workspace;
    this.root = options.root
      ? resolveTyped(base, options.root)
      : (ancestors(base).find((folder) => reader.isFile(path.join(folder, 'package.json'))) ?? base);
    const manifest = readPackageJson(reader, this.root) ?? {};
    // A module's own tests and demos import it by name.
    const self = isModule(manifest) ? this.#addPackage(this.root, manifest) : undefined;
    const modules = [
      ...(self ? [self] : []),
      ...this.#dependencies(this.root, manifest, [
        'dependencies',
        'devDependencies',
        'peerDependencies',
        'optionalDependencies',
      ]),
    ];
    for (const { name } of [...modules, ...(options.modules ?? []).map((given) => this.#addManual(given))])
      this.#direct.add(name);
  }

  /** Whether a file may import a module: only direct dependencies may be imported. */
  allows(file: string, name: string): boolean {
    const owner = this.ownerOf(file);
    return (
      this.options.disableStrictDependencyCheck === true ||
      (owner ? owner.name === name || owner.dependencies.has(name) : this.#direct.has(name))
    );
  }

  ownerOf(file: string): EyeglassModule | undefined {
    const owners = [...this.#byFolder].filter(([folder]) => folder !== this.root && isInside(folder, file));
    return owners.toSorted(([a], [b]) => b.length - a.length)[0]?.[1];
  }

  #dependencies(from: string, manifest: PackageJson, groups: readonly string[]): EyeglassModule[] {
    const names = groups.flatMap((group) => Object.keys(isRecord(manifest[group]) ? manifest[group] : {}));
    return names.flatMap((name) => {
      const folder = findPackage(this.reader, name, from);
      const found = folder && readPackageJson(this.reader, folder);
      return folder && found && isModule(found) ? this.#addPackage(folder, found) : [];
    });
  }

  #addPackage(folder: string, manifest: PackageJson, sassDir?: string): EyeglassModule {
    const known = this.#byFolder.get(folder);
    if (known) return known;
    const settings = isRecord(manifest.eyeglass) ? manifest.eyeglass : { exports: manifest.eyeglass };
    const exports = settings.exports ?? manifest.main;
    const module: EyeglassModule = {
      name: String([settings.name, manifest.name, path.basename(folder)].find(isString)),
      version: isString(manifest.version) ? manifest.version : UNVERSIONED,
      folder,
      sassDir: isString(settings.sassDir)
        ? path.join(folder, settings.sassDir)
        : sassDir && resolveTyped(folder, sassDir),
      main: isString(exports) && !/\.(?:s[ac]ss|css)$/.test(exports) ? path.join(folder, exports) : undefined,
      dependencies: new Set(),
    };
    this.#byFolder.set(folder, module);
    this.#register(module);
    for (const { name } of this.#dependencies(folder, manifest, [
      'dependencies',
      'peerDependencies',
      'optionalDependencies',
    ]))
      module.dependencies.add(name);
    return module;
  }

  #addManual(given: Record<string, unknown>): EyeglassModule {
    const folder = isString(given.path) ? this.reader.real(resolveTyped(this.root, given.path)) : undefined;
    const manifest = folder && readPackageJson(this.reader, folder);
    const dependencies = new Set(Object.keys(isRecord(given.dependencies) ? given.dependencies : {}));
    if (folder && manifest) {
      const module = this.#addPackage(folder, manifest, isString(given.sassDir) ? given.sassDir : undefined);
      for (const name of dependencies) module.dependencies.add(name);
      return module;
    }
    const { name, sassDir, main } = { ...(isRecord(given.eyeglass) ? given.eyeglass : {}), ...given };
    if (!isString(name))
      fail(
        `An entry of sass.eyeglass.modules has no name${folder ? `, and there is no package.json in ${this.reader.name(folder)}` : ''}.`,
        'Give { path } of a package, or { name, sassDir }.',
      );
    const module = {
      name,
      version: isString(given.version) ? given.version : UNVERSIONED,
      folder,
      main,
      sassDir: isString(sassDir) ? resolveTyped(folder ?? this.root, sassDir) : undefined,
      dependencies,
    };
    this.byName.set(name, module);
    return module;
  }

  #register(module: EyeglassModule): void {
    const other = this.byName.get(module.name);
    const { coerce, gt, major } = other ? semver() : { coerce: undefined, gt: undefined, major: undefined };
    const [mine, theirs] = [module, other].map((each) => coerce?.(each?.version) ?? coerce?.('0'));
    if (!other || (mine && theirs && gt?.(mine, theirs))) this.byName.set(module.name, module);
    const policy = this.options.strictModuleVersions ?? 'warn';
    if (!other || !mine || !theirs || major?.(mine) === major?.(theirs) || policy === false) return;
    const message = `The eyeglass module "${module.name}" is installed in two major versions, ${other.version} and ${module.version}. Only the higher one can be used.`;
    const remedy =
      'Bring the packages that need it to one version, or set sass.eyeglass.strictModuleVersions to false.';
    const at = { file: path.join(this.root, 'package.json') };
    if (policy === true) fail(message, remedy, at);
    this.reader.warn({ message, remedy, ...at });
  }
}

function isModule({ keywords }: PackageJson): boolean {
  return Array.isArray(keywords) && keywords.includes('eyeglass-module');
}
