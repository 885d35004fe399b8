// What the steps of a script's way work on, and what comes of it.
import type { EsbuildService } from '../base/esbuild-service.js';
import type { Step } from '../cache/way.js';
import type { Settings } from '../config/settings.js';
import type { Tsconfig } from '../disk/tsconfig.js';
import type { Inserts } from '../text/directives.js';
import type { Draft, Mapped } from '../text/draft.js';
import type { KeptComments } from '../text/kept-comments.js';
import type { Location } from '../base/diagnostics.js';
import type { HazardKind } from './analysis/hazards.js';
import type { Injection } from './analysis/injection.js';
import type { Renaming } from './analysis/renaming.js';
import type { Texts } from './analysis/texts.js';
import type { Declarations } from './classic/declarations.js';

/** A place where a script depends on having a tag of its own. */
export interface Hazard extends Omit<Location, 'file'> {
  readonly kind: HazardKind;
}

/** How a piece's functions come by their names. */
export interface Hoisting {
  /** Those that it declares in the ordinary way, or through a maker. */
  readonly hoisted: readonly string[];
  /** Those that must be called once, and replaced by their result. */
  readonly makers: readonly string[];
  /** Those that do not work until the piece starts. */
  readonly unready: readonly string[];
}

/** What joining needs to know of a script. */
export interface Facts {
  /** Missing for a combined file, which declares nothing. */
  readonly declares?: Declarations;
  readonly hoisting?: Hoisting;
  readonly hazards?: readonly Hazard[];
  /** The names of functions in other files that it hands to AngularJS. A property's starts with a dot. */
  readonly injects?: readonly string[];
  /** The names of images and fonts that its strings spell out, such as `marker-icon.png`. */
  readonly mentions?: readonly string[];
  /** Set only where directives are not followed. */
  readonly mayHaveDirectives?: boolean;
}

/** One source's share of a script output. */
export interface ScriptPiece extends Mapped, Facts {
  /** The workspace name of the source. */
  readonly name: string;
}

export interface Analysis {
  readonly isDeep: boolean;
  readonly renaming: Renaming;
  readonly injection: Injection;
  readonly hazards: ReadonlyMap<HazardKind, number>;
  readonly texts: Texts;
}

/** Plain data, so that another thread can make it. */
export interface Inspection extends Analysis {
  readonly declares: Declarations;
  readonly hasErrors: boolean;
  readonly hasModuleSyntax: boolean;
}

/** What the other files of its bundle ask of a script. */
export interface Fit {
  /** Functions that earlier files declare too. */
  readonly late?: readonly string[];
  /** Functions that other files hand to AngularJS. */
  readonly injected?: readonly string[];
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
export interface Script {
  readonly file: string;
  readonly draft: Draft;
  readonly kept: KeptComments;
  /** The ids of the kept comments in the order in which they go on top if they lose their place. */
  readonly onTop?: readonly string[];
  /** Top-level names that a compiler added. */
  readonly helpers: readonly string[];
  readonly analysis?: Analysis;
  readonly facts: Facts;
  /** The code as it was analyzed, and whether it is known to be valid. */
  readonly source?: { readonly text: string; readonly isValid: boolean };
  /** Whether the bytes of its source were not plain UTF-8. */
  readonly isTranscoded?: boolean;
  /** Whether a tagged template must become a call, so that it can be written in ASCII. */
  readonly lowersTemplates?: boolean;
  /** Whether its top level has been rewritten. */
  readonly isWrapped?: boolean;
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
export interface ScriptSettings extends Settings, Fit {
  /** The newest syntax that minimizing may introduce. */
  readonly ceiling: string;
  /** Whether the script is an output of its own, and so needs no protection from others. */
  readonly alone: boolean;
  readonly inserts?: Inserts;
  /** The code, where it does not come from the file. */
  readonly transpiled?: Transpiled;
  /** For the entry of an import chain. */
  readonly entry?: {
    readonly tsconfig?: Tsconfig;
    readonly compilerOptions: Record<string, unknown>;
    readonly keepCombined: boolean;
  };
}

export interface ScriptTools {
  readonly esbuild: EsbuildService;
  readonly inspector: { inspect(text: string, injected: readonly string[]): Promise<Inspection> };
}

export type ScriptStep = Step<Script, ScriptSettings, ScriptTools>;
