// Packages that the project installs for a step, such as less.
import { createRequire } from 'node:module';
import path from 'node:path';
import { fail, messageOf } from '../base/diagnostics.js';
import { ownRequire } from '../base/libraries.js';
import { isInside } from '../base/paths.js';
import { findPackage, splitSpecifier } from './packages.js';
import type { Reader } from './reader.js';

/** By folder: the package.json that a package had when this process first used it, and when it last did. */
const seen = new Map<string, { readonly first: string; latest: string }>();

/** Makes a package's version an input. Call it before loading the package. */
export function dependOnPackage(reader: Reader, folder: string): void {
  const manifest = path.join(folder, 'package.json');
  reader.watch(manifest);
  const now = reader.workspace.disk.fingerprint(manifest);
  const known = seen.get(folder) ?? { first: now, latest: now };
  seen.set(folder, known);
  if (known.latest !== now) {
    for (const file in ownRequire.cache) if (isInside(folder, file)) delete ownRequire.cache[file];
    known.latest = now;
  }
  // Some of the old version may still be loaded, so other processes must not trust the result.
  if (known.first !== now) reader.limitReuse('memory');
}

/** The folder of the project's own copy of a package, whose version, or whose absence, becomes an input. */
export function findProjectPackage(reader: Reader, name: string, from = reader.workspace.base): string | undefined {
  const folder = findPackage(reader, name, from);
  if (folder) dependOnPackage(reader, folder);
  return folder;
}

/** `neededBy` starts a sentence, as in `The key "ng_annotate"`. */
export function failToFind(name: string, neededBy: string): never {
  return fail(`${neededBy} needs the package ${name}, which is not installed.`, howToInstall(name));
}

export function howToInstall(name: string): string {
  return `Run "npm install --save-dev ${name}".`;
}

/** What `require` gives for a package of the project's own. Fails with the install command if there is none. */
// oxlint-disable-next-line typescript/no-unnecessary-type-parameters -- the caller names the package's type
export function loadProjectPackage<T>(reader: Reader, specifier: string, neededBy: string): T {
  const [name] = splitSpecifier(specifier);
  if (!findProjectPackage(reader, name)) failToFind(name, neededBy);
  try {
    return createRequire(path.join(reader.workspace.base, 'package.json'))(specifier);
  } catch (error) {
    reader.limitReuse('never');
    return fail(
      `${neededBy} needs the package ${name}, which does not load: ${messageOf(error).split('\n', 1)[0]}`,
      `Run "npm install --save-dev ${name}" to repair it.`,
    );
  }
}
