// What the steps of a script's way work on, and what comes of it.
import type { EsbuildService } from '../base/esbuild-service.js';
import type { Step } from '../cache/way.js';
import type { Settings } from '../config/settings.js';
import type { Tsconfig } from '../disk/tsconfig.js';
import type { Draft, Mapped } from '../text/draft.js';
import type { KeptComments } from '../text/kept-comments.js';
import type { Declarations } from './classic/declarations.js';

/** One source's share of a script output. */
export interface ScriptPiece extends Mapped {
  /** The workspace name of the source. */
  readonly name: string;
  /** Missing for a combined file, which declares nothing. */
  readonly declares?: Declarations;
  /** Names that the code may assign to, with spaces between them. */
  readonly assigns?: string;
  /** The names of images and fonts that its strings spell out, such as `marker-icon.png`. */
  readonly mentions?: readonly string[];
}

/** What an import chain gives besides its code. */
export interface Chain {
  /** The unminimized text, for `<entry>.combined.js`. */
  readonly combined?: string;
  /** Workspace names. */
  readonly dependencies: readonly string[];
  readonly stylesheets: readonly string[];
}

/** A script on its way. */
export interface Script extends Pick<ScriptPiece, 'declares' | 'assigns'> {
  readonly file: string;
  readonly draft: Draft;
  readonly kept: KeptComments;
  /** The ids of the kept comments in the order in which they go on top if they lose their place. */
  readonly onTop?: readonly string[];
  /** Top-level names that a compiler added. */
  readonly helpers: readonly string[];
  /** For sloppy code: the names that it may assign to. */
  readonly assigned?: ReadonlySet<string>;
  readonly chain?: Chain;
  /** A file that was taken for a classic script has turned out to be an ES module. */
  readonly isModule?: boolean;
  /** No later step has anything to do. */
  readonly isDone?: boolean;
}

/** One file of a TypeScript program, as JavaScript. */
export interface Transpiled extends Mapped {
  readonly name: string;
  readonly helpers: readonly string[];
}

/** A rule's settings, and what follows from a script's place in it. */
export interface ScriptSettings extends Settings {
  /** The newest syntax that minimizing may introduce. */
  readonly ceiling: string;
  /** Whether the script is an output of its own, and so needs no protection from others. */
  readonly alone: boolean;
  /** Functions whose names earlier files in the bundle use too. */
  readonly late?: readonly string[];
  /** The code, where it does not come from the file. */
  readonly transpiled?: Transpiled;
  /** For the entry of an import chain. */
  readonly entry?: {
    readonly tsconfig?: Tsconfig;
    readonly compilerOptions: Record<string, unknown>;
    readonly keepCombined: boolean;
  };
}

export type ScriptStep = Step<Script, ScriptSettings, { readonly esbuild: EsbuildService }>;
