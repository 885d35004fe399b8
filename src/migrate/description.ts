// What an old tool does, in no tool's terms. Readers give it, and the writer makes a config of it.
// All paths start at the project's root, and have forward slashes.
import type { UserRule } from '../shared/config/schema.js';
import type { Order } from '../shared/disk/glob.js';

/** Files flow from `sources` through `steps` into `out`, as in one gulp stream. */
export interface Pipeline {
  /** For the config's comments and the report, such as `gulp task "styles"`. */
  readonly name: string;
  /**
   * Files and globs in order. `!` takes back, and a later item can take again. They may name what earlier pipelines
   * wrote. A folder stands for all below it. A pipeline here is a stream that is merged in, and writes nothing itself.
   */
  readonly sources: readonly (string | Pipeline)[];
  /** The order within a glob. Default: depth-first. */
  readonly order?: Order;
  /** Each file keeps its path below this folder. Default: its glob's base, or a named file's own folder. */
  readonly base?: string;
  readonly steps: readonly Step[];
  /** The destination folder. A stream that writes twice is two pipelines, of which the second repeats the first's steps. */
  readonly out?: string;
  /** It deletes its sources, which are files that earlier pipelines wrote. */
  readonly deletes?: boolean;
}

export interface Step {
  /**
   * A package or program as the old build knows it, such as `gulp-sass`, `grunt-contrib-uglify` or `terser`.
   * `plugins/table.ts` says what each means. One that is not there is reported as not carried over.
   */
  readonly plugin: string;
  /**
   * What it was called with, as JSON. Another plugin among them, such as one of PostCSS's, is a `Call`. A regular
   * expression is a `Pattern`, a function is `{ "$function": its text }`, and `undefined` is `null`.
   */
  readonly args?: readonly unknown[];
  /** Globs for the files that it acts on, by their present paths below their base. Without a slash they match names. */
  readonly only?: readonly string[];
  /** For the plugin `keys`: settings that a reader knows for sure. */
  readonly keys?: Keys;
}

export interface Call {
  readonly $call: string;
  readonly args: readonly unknown[];
}

export interface Pattern {
  readonly $pattern: string;
  readonly flags: string;
}

/** The keys of a rule that are settings. */
export type Keys = Omit<UserRule, 'paths' | 'out' | 'opts' | 'name' | `${string}_in` | `${string}_out`>;

export interface Note {
  /**
   * `skipped` is a step or task that has no place in a config. `doubt` means that the config may be wrong or
   * incomplete, as when a build file throws. `advice` is something for the user to do, such as replacing tags.
   */
  readonly kind: 'skipped' | 'doubt' | 'advice';
  readonly text: string;
}

export interface Description {
  /** What was read, such as `gulpfile.js, as "gulp build --production"`. */
  readonly origin: string;
  /** In the order in which they run. Of two that write one file, the later counts. */
  readonly pipelines: readonly Pipeline[];
  readonly notes: readonly Note[];
  /** Rules that stand for no pipeline, such as one for a project that has no files yet. */
  readonly rules?: readonly { readonly rule: UserRule; readonly comment: string }[];
  /** Indexes of the outputs that the tool writes by itself. */
  readonly manifests?: readonly { readonly format: 'rev' | 'mix'; readonly file: string }[];
  /** Packages that the sources need and the old tool brought along, such as those of gems. */
  readonly packages?: readonly string[];
}
