import type { Keys, Step } from '../description.js';
import type { Project } from '../project.js';

/** What the old bundler did with an import chain, besides joining it. */
export interface Bundler {
  /** The script puts the stylesheets that it imports into the page. */
  readonly injectsStyles?: boolean;
  readonly webpack?: Webpack;
}

export interface Webpack {
  /** Set where vue-loader ran. */
  readonly vue?: VueLoader;
  /** Variables of `.env` whose names start with `MIX_` were put into the code. */
  readonly hasMixVariables?: boolean;
  /** The build with a compiler that an alias put in the place of `vue`. */
  readonly vueBuild?: 'common' | 'esm';
}

export interface VueLoader {
  /** `require()` gave the component itself, with no `default`. */
  readonly isCommonJs?: boolean;
  /** A Sass file that each component's styles start with. */
  readonly globalStyles?: string;
}

/** What a step does to the files of a stream. An empty one does nothing that a visitor could see. */
export interface Effect {
  /** The extensions that it acts on. Default: all. */
  readonly on?: readonly string[];
  /** It compiles them, to this. */
  readonly to?: '.js' | '.css';
  readonly keys?: Keys;
  /** Each file is the entry of an import chain. */
  readonly isEntry?: boolean;
  readonly bundler?: Bundler;
  /** Its one `replace` acts on the text as it is by now, which may be compiled. */
  readonly isReplacing?: boolean;
  /** It adds this file of `modules` to the stream. */
  readonly source?: string;
  /** It joins them into a file of this name. An empty one stands for the first file's. */
  readonly join?: string;
  /** With `join`: they are templates for AngularJS. */
  readonly templates?: Omit<NonNullable<Keys['ng_templates']>, 'paths'>;
  readonly rename?: (relative: string) => string;
  /** Only the files that these globs take go on. */
  readonly filter?: readonly string[];
  readonly order?: readonly string[];
  /** Pages are bundled by their own tags. */
  readonly pages?: boolean;
  /** The stream becomes an index of hashed names, at this path below `out`. */
  readonly index?: string;
  /** Packages that the config then needs. */
  readonly needs?: readonly string[];
  /** Packages that it needs only where a module imports them. */
  readonly needsIfImported?: readonly string[];
  /** Modules that the config then names, with their text. */
  readonly modules?: Readonly<Record<string, string>>;
  /** Why it, or a part of it, is not carried over. The files go on as they are. */
  readonly skipped?: string;
  /** With `skipped`: it makes other files of them, so they must not be written as they are. */
  readonly consumes?: boolean;
}

export type Row = (args: readonly unknown[], project: Project, step: Step) => Effect | readonly Effect[];

export const SCRIPTS: readonly string[] = ['.js', '.mjs', '.cjs', '.jsx', '.es6'];
export const SHEETS: readonly string[] = ['.css'];
export const CODE: readonly string[] = [...SCRIPTS, ...SHEETS];
