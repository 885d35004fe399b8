// What the steps of an output's way work on.
import { digest } from '../base/hash.js';
import type { Intermediate } from '../pipeline/rules.js';
import type { Step } from '../cache/way.js';
import type { Settings } from '../config/settings.js';
import type { ScriptPiece } from '../scripts/script.js';
import type { StylePiece } from '../styles/sheet.js';
import type { Encoded } from '../text/concatenate.js';
import type { Manifest } from './manifest.js';

export interface OutputFile {
  readonly path: string;
  readonly contents: Buffer;
  /** An intermediate is written among the sources, also under a host. */
  readonly role: 'bundle' | 'copy' | 'page' | 'map' | 'packed' | 'manifest' | 'asset' | 'intermediate';
  /** What makes it, for messages. */
  readonly origin: string;
  /** For a bundle or a copy: its path without the hash. */
  readonly stablePath?: string;
}

const hashes = new WeakMap<Buffer, string>();

export function hashOf({ contents }: OutputFile): string {
  const hash = hashes.get(contents) ?? digest(contents);
  hashes.set(contents, hash);
  return hash;
}

export function intermediateFile({ path, text, entry }: Intermediate): OutputFile {
  return { path, contents: Buffer.from(text), role: 'intermediate', origin: entry };
}

export interface OutputSpec extends Pick<Manifest, 'sources' | 'dependencies' | 'assets'> {
  readonly type: 'js' | 'css';
  readonly stablePath: string;
  /** Where the rule's outputs really go. */
  readonly out: string;
  /** The folder as the config names it. Maps start there, so that they are the same under every host. */
  readonly configuredFolder: string;
  readonly origin: string;
  /** Whether its one source needs nothing around it. */
  readonly alone: boolean;
}

/** An output on its way. */
export interface Bundle extends Encoded {
  readonly spec: OutputSpec;
  readonly scripts: readonly ScriptPiece[];
  readonly styles: readonly StylePiece[];
  /** The bundle itself comes first. */
  readonly files: readonly OutputFile[];
  readonly manifest?: Manifest;
  readonly isDone?: boolean;
}

export type OutputStep = Step<Bundle, Settings>;
