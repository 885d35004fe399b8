// The part of Sass's modern API that we use, so that two kinds of compiler can stand behind it.
import type * as sass from 'sass';

export type SassApi = typeof sass;

export interface Span {
  readonly text: string;
  readonly url?: { readonly href: string; readonly protocol: string };
  readonly start: { readonly line: number; readonly column: number };
  readonly context?: string;
}

/** An error, a warning or the output of `@debug`. */
export interface SassMessage {
  readonly text: string;
  readonly span?: Span;
  readonly stack?: string;
  /** The id of a deprecation. */
  readonly deprecation?: string;
}

/** A fault in a stylesheet. */
export class SassFault extends Error {
  constructor(readonly details: SassMessage) {
    super(details.text);
  }
}

export interface CompileOptions extends Pick<
  sass.StringOptions<'async'>,
  'syntax' | 'style' | 'charset' | 'sourceMap' | 'sourceMapIncludeSources' | 'quietDeps' | 'verbose'
> {
  readonly url: URL;
  /** For relative loads. Without it, Sass reads them by itself. */
  readonly importer?: sass.Importer;
  readonly importers: (sass.Importer | sass.FileImporter)[];
  readonly silenceDeprecations: readonly string[];
  readonly fatalDeprecations: readonly string[];
  /** Without it, Sass is silent. */
  readonly onWarning?: (message: SassMessage) => void;
  /** Options that need Sass's JavaScript classes, such as functions. */
  readonly rich?: sass.StringOptions<'async'>;
}

export interface Compiler {
  /** The folder from which it names files in stack traces. */
  readonly cwd: string;
  /** False once its process is gone. */
  readonly isAlive: boolean;
  compile(source: string, options: CompileOptions): Promise<sass.CompileResult>;
  stop(): Promise<void>;
}
