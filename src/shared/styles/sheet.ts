import path from 'node:path';
import { type Location, locate } from '../base/diagnostics.js';
import type { EsbuildService } from '../base/esbuild-service.js';
import type { Step } from '../cache/way.js';
import type { Settings } from '../config/settings.js';
import type { Tsconfig } from '../disk/tsconfig.js';
import { KeptComments } from '../text/kept-comments.js';
import { Draft, type Mapped } from '../text/draft.js';
import { readSource } from '../text/read.js';
import type { Reader } from '../disk/reader.js';
import type { HeadItem } from './head.js';
import type { Structure } from './structure.js';
import type { Variables } from './variables.js';

/** CSS text, from a file or from Sass, with the means to tell who wrote a part of it. */
export interface Sheet {
  readonly file: string;
  readonly draft: Draft;
  readonly locate: (offset: number) => Location;
  /** The folders in which to look for a URL written at this offset, best first. */
  readonly folders: (offset: number) => readonly string[];
  /** For a compiled sheet: the file that wrote the URL at this offset, or several if that cannot be told. */
  readonly writers?: (offset: number, url: string) => readonly string[];
  /** For a flattened sheet: the file of the sheet that was inlined at this offset. */
  readonly sheetAt?: (offset: number) => string;
  /** URLs that already lead to where their files will be. */
  readonly finalUrls?: ReadonlySet<string>;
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
  /** We gave it its name, and may give it another. */
  readonly isHashed?: boolean;
}

/** One source's share of a stylesheet output. */
export interface StylePiece extends Mapped {
  readonly head: readonly HeadItem[];
  readonly assets: readonly Asset[];
  /** One for each sheet in it. */
  readonly variables: readonly Variables[];
  /** Workspace names. */
  readonly dependencies: readonly string[];
  /** The code is a copy of its file, and needs nothing added. */
  readonly verbatim?: boolean;
  /** The CSS as Sass made it, for `scss_out`. */
  readonly compiled?: string;
}

/** A stylesheet on its way. */
export interface Style extends Sheet, Omit<StylePiece, keyof Mapped> {
  readonly kept: KeptComments;
  /** The tokens that an earlier step made. They hold while its text is the draft's. */
  readonly structure?: Structure;
  /** The ids of the kept comments that must not get lost. */
  readonly expected?: readonly string[];
  /** No later step has anything to do. */
  readonly isDone?: boolean;
}

export function blankStyle(file: string): Style {
  const sheet = { file, draft: Draft.from({ code: '' }), locate: () => ({ file }), folders: () => [] };
  return { ...sheet, kept: new KeptComments(false), head: [], assets: [], variables: [], dependencies: [] };
}

export type StyleStep = Step<Style, StyleSettings, { readonly esbuild: EsbuildService }>;

/** A rule's settings, and what follows from a stylesheet's place in it. */
export interface StyleSettings extends Settings {
  /** Whether the sheet is an output of its own. */
  readonly alone: boolean;
  /** The workspace name of the rule's `out`. */
  readonly out: string;
  /** The output's folder, from the rule's output folder. */
  readonly folder: string;
  /** For `rebase`: the workspace name of the folder that the output really goes to. */
  readonly destination?: string;
  /** The tsconfig that the config names, for its `paths`. */
  readonly tsconfig?: Tsconfig;
  /** Whether to keep the CSS as its compiler made it. */
  readonly keepCompiled?: boolean;
}
