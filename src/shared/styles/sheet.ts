import path from 'node:path';
import { type Location, locate } from '../diagnostics.js';
import type { Config, Rule } from '../config/load.js';
import { Draft, type Mapped } from '../source/draft.js';
import { readSource } from '../source/read.js';
import type { Reader } from '../source/reader.js';

/** CSS text, from a file or from Sass, with the means to tell who wrote a part of it. */
export interface Sheet {
  readonly file: string;
  readonly draft: Draft;
  locate(offset: number): Location;
  /** The folders in which to look for a URL written at this offset, best first. */
  folders(offset: number): readonly string[];
  /** Takes off what was added to a URL to tell its writer, or finds that the URL is already final. */
  readonly readUrl?: (url: string) => { url: string; folder?: string; final?: boolean };
}

export function readSheet(reader: Reader, file: string, wantMap: boolean): Sheet {
  const source = readSource(reader, file, 'css');
  return {
    file,
    draft: Draft.ofSource(reader, source, wantMap),
    locate: (offset) => locate(file, source.text, offset),
    folders: () => [...new Set([path.dirname(file), path.dirname(reader.real(file))])],
  };
}

/** A file to put beside a stylesheet. */
export interface Asset {
  /** A workspace name. */
  readonly source: string;
  /** From the rule's output folder, with forward slashes. */
  readonly target: string;
}

/** What a bundle's top needs to know of a piece, in source order. */
export type HeadItem = { readonly layer: string } | { readonly import: string } | { readonly namespace: string };

/** One source's share of a stylesheet output. */
export interface StylePiece extends Mapped {
  readonly head: readonly HeadItem[];
  readonly assets: readonly Asset[];
  /** Workspace names. */
  readonly dependencies: readonly string[];
  /** The code is a copy of its file, and needs nothing added. */
  readonly verbatim?: boolean;
  /** The CSS as Sass made it, for `scss_out`. */
  readonly compiled?: string;
}

/** Everything besides its text that a style piece depends on. */
export interface StyleSettings extends Pick<Config, 'minimize' | 'keepLicenses'>, Pick<Rule, 'urls'> {
  readonly sourcemap: boolean;
  /** Whether the sheet is an output of its own. */
  readonly alone: boolean;
  /** The workspace name of the rule's `out`. */
  readonly out: string;
  /** The output's folder, from the rule's output folder. */
  readonly folder: string;
  /** For `rebase`: the workspace name of the folder that the output really goes to. */
  readonly destination?: string;
}
