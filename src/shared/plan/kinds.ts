import type { FileType } from '../config/schema.js';
import { extensionOf } from '../base/paths.js';

/** How a source is compiled. A `script` may still turn out to be a module, and `typescript` to be a script. */
export type SourceKind = 'copy' | 'script' | 'module' | 'typescript' | 'css' | 'sass' | 'less';

const TYPES: Record<string, readonly [FileType, SourceKind]> = {
  '.js': ['js', 'script'],
  '.mjs': ['js', 'module'],
  '.cjs': ['js', 'module'],
  '.jsx': ['js', 'module'],
  '.ts': ['ts', 'typescript'],
  '.tsx': ['ts', 'typescript'],
  '.mts': ['ts', 'typescript'],
  '.cts': ['ts', 'typescript'],
  '.css': ['css', 'css'],
  '.scss': ['scss', 'sass'],
  '.sass': ['sass', 'sass'],
  '.less': ['less', 'less'],
};

export function typeOf(file: string): FileType | undefined {
  return TYPES[extensionOf(file)]?.[0];
}

export function kindOf(file: string): SourceKind | undefined {
  return TYPES[extensionOf(file)]?.[1];
}

/** The kind of a file that a transform may turn into a script or a sheet. */
export function kindAfter(file: string, to: 'js' | 'css' | undefined): SourceKind | undefined {
  return !to || to === typeOf(file) ? kindOf(file) : to === 'js' ? 'script' : 'css';
}

export function isStyleKind(kind: SourceKind): boolean {
  return kind === 'css' || kind === 'sass' || kind === 'less';
}
