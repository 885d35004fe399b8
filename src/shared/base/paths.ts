import fs from 'node:fs';
import path, { type PlatformPath } from 'node:path';

export function toPosix(file: string, system: PlatformPath = path): string {
  return system.sep === '/' ? file : file.replaceAll('\\', '/');
}

/** The way from a folder to a file, with forward slashes. Absolute if the file is on another drive. */
export function relativePosix(from: string, to: string, system: PlatformPath = path): string {
  return toPosix(system.relative(from, to), system);
}

/** Whether a resolved path is the folder itself or lies below it. */
export function isInside(folder: string, file: string, system: PlatformPath = path): boolean {
  const [outer, inner] = system.sep === '/' ? [folder, file] : [folder.toLowerCase(), file.toLowerCase()];
  if (!inner.startsWith(outer)) return false;
  return inner.length === outer.length || inner[outer.length] === system.sep || outer.endsWith(system.sep);
}

/** With one separator at its end. Adding a name to it is much faster than `path.join`. */
export function asFolder(folder: string): string {
  return folder.endsWith(path.sep) ? folder : folder + path.sep;
}

/** Resolves a path as people type it: with surrounding spaces, and with backslashes on any system. */
export function resolveTyped(base: string, typed: string, system: PlatformPath = path): string {
  return system.resolve(base, typed.trim().replaceAll('\\', '/'));
}

/** Equal for paths that name one file where the file system ignores letter case. */
export function pathKey(file: string, platform: string = process.platform): string {
  return platform === 'win32' || platform === 'darwin' ? file.toLowerCase() : file;
}

/** The path with symbolic links resolved, as far as it exists. */
export function realPath(file: string): string {
  try {
    return fs.realpathSync.native(file);
  } catch {
    const parent = path.dirname(file);
    return parent === file ? file : path.join(realPath(parent), path.basename(file));
  }
}

export function inPackage(file: string): boolean {
  return /(?:^|[\\/])node_modules[\\/]/.test(file);
}

/** A folder and all the folders above it, nearest first. */
export function ancestors(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestors(parent)];
}

export function commonFolder(files: readonly string[]): string {
  const folders = ancestors(path.dirname(files[0] ?? '.'));
  return folders.find((folder) => files.every((file) => isInside(folder, file))) ?? folders.at(-1) ?? '.';
}

export function extensionOf(file: string): string {
  return path.extname(file).toLowerCase();
}

export function withoutExtension(file: string): string {
  return file.slice(0, file.length - path.extname(file).length);
}

/** A relative path as a URL that is safe without quotes in CSS, comments and attributes. */
export function encodePath(posixPath: string): string {
  const escape = (character: string): string => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(posixPath)
    .replaceAll('%2F', '/')
    .replaceAll('%40', '@')
    .replaceAll(/['()*]/g, escape);
}

/** The path that a URL stands for. A `%` that starts no escape is taken as written. */
export function decodePath(url: string): string {
  try {
    return decodeURIComponent(url);
  } catch {
    return url;
  }
}

/** Orders by code point. `<` compares UTF-16 units, which differs above U+FFFF. */
export function byCodePoint(a: string, b: string): number {
  let index = 0;
  while (index < a.length && a[index] === b[index]) index++;
  return (a.codePointAt(index) ?? -1) - (b.codePointAt(index) ?? -1);
}
