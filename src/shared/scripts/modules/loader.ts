import type { Loader, OnLoadResult } from 'esbuild';
import type { Program } from 'oxc-parser';
import { fail, locate } from '../../base/diagnostics.js';
import { nameHash } from '../../base/hash.js';
import { extensionOf, inPackage } from '../../base/paths.js';
import { applyEdits, insertion, isScriptFile, isStyle, languageOf } from '../../text/comments.js';
import type { KeptComments } from '../../text/kept-comments.js';
import { prepareSource, readAs, readSource, rewriterOf, type Source } from '../../text/read.js';
import type { Reader } from '../../disk/reader.js';
import { withInjectionDirectives } from '../angular/marks.js';
import { anchorComments, takeBanner } from '../script-comments.js';
import { isDirective, parse, parseOrFail, withoutHashbang } from '../syntax.js';
import { variablesIn } from '../typescript/tree.js';
import { calledNamespaces } from './called-namespaces.js';
import { exposeNames, type TopLevelName, topLevelNames } from './globals.js';
import { isTypeScript } from './resolve.js';
import { requestsOf } from './type-imports.js';

export interface LoadedModule extends Source {
  /** For TypeScript: what its import and export statements name. */
  readonly requests: readonly string[];
  readonly exposed: readonly TopLevelName[];
  /** Code that we put into the text, on one line. Lines and columns start at 0. */
  readonly inserted?: { readonly line: number; readonly column: number; readonly length: number };
  /** The ids of the kept comments that go on top of the combined file. */
  readonly banner: readonly string[];
  /** Whether it may export names that it does not declare. */
  readonly hasOtherExports: boolean;
  readonly contents: string;
}

const DATA_LOADERS: Record<string, Loader> = { '.json': 'json', '.txt': 'text' };

/** Reads the files of one import chain for esbuild. */
export class ModuleLoader {
  readonly modules = new Map<string, LoadedModule>();
  readonly data = new Map<string, string>();

  constructor(
    private readonly reader: Reader,
    private readonly kept: KeptComments,
    private readonly entry: string,
    private readonly globals: 'entry' | 'all' | 'none',
    private readonly ngAnnotate: boolean,
  ) {}

  isStylesheet(file: string): boolean {
    return isStyle(rewriterOf(this.reader)?.targetOf(file) ?? languageOf(file));
  }

  async load(file: string): Promise<OnLoadResult> {
    // A stylesheet is compiled with the rule's CSS.
    if (this.isStylesheet(file)) return { contents: '', loader: 'js' };
    const loader = rewriterOf(this.reader)?.targetOf(file) ? undefined : DATA_LOADERS[extensionOf(file)];
    const reading = loader ? (loader === 'json' ? 'json' : 'text') : languageOf(file);
    await prepareSource(this.reader, file, reading);
    if (loader) {
      this.data.set(file, readAs(this.reader, file, reading).text);
      return { contents: this.data.get(file), loader };
    }
    const { contents, language } = this.script(file);
    return { contents, loader: isStyle(language) ? 'js' : language };
  }

  script(file: string): LoadedModule {
    const known = this.modules.get(file) ?? this.#read(file);
    this.modules.set(file, known);
    return known;
  }

  #read(file: string): LoadedModule {
    if (!isScriptFile(file) && !rewriterOf(this.reader)?.targetOf(file)) {
      fail(
        `A script imports ${this.reader.name(file)}, which is not a script, JSON or a stylesheet.`,
        'Refer to it by its URL, turn it into a script with "transforms", or let the host build this entry.',
        { file },
      );
    }
    const source = readSource(this.reader, file);
    const isEntry = file === this.entry;
    const marked = this.ngAnnotate ? withInjectionDirectives(file, source.text, source.language) : source.text;
    const withPlaceholders = this.kept.protect(withoutHashbang(marked), source.language, nameHash(source.name));
    const taken = isEntry ? takeBanner(withPlaceholders) : { text: withPlaceholders, banner: [] };
    const anchored = anchorComments(file, taken.text, source.language);
    const mayImport = anchored.includes('import') || anchored.includes('from');
    const typed = mayImport && isTypeScript(file) ? parse(file, anchored, source.language) : undefined;
    const text = typed ? applyEdits(anchored, calledNamespaces(anchored, typed)) : anchored;
    const common = { ...source, requests: typed ? requestsOf(typed) : [], banner: taken.banner };
    if (this.globals === 'none' || (!isEntry && (this.globals === 'entry' || inPackage(source.name)))) {
      return { ...common, exposed: [], hasOtherExports: false, contents: text };
    }

    const parsed = parseOrFail(file, text, source.language);
    const exposed = topLevelNames(parsed.program);
    const offset = parsed.program.body.findLast(isDirective)?.end ?? 0;
    const code = `;${exposeNames(exposed)}`;
    const { line = 1, column = 1 } = locate(file, text, offset);
    const exports = parsed.module.staticExports.flatMap(({ entries }) => entries).filter(({ isType }) => !isType);
    const isDefault = (kind: string): boolean => kind === 'Default';
    const isDeclared = (name: string | null): boolean => exposed.some((each) => each.name === name);
    return {
      ...common,
      exposed,
      inserted: { line: line - 1, column: column - 1, length: code.length },
      hasOtherExports:
        exports.length > 0
          ? exports.some(({ exportName }) => !isDefault(exportName.kind) && !isDeclared(exportName.name))
          : text.includes('export') && exportsAsCommonJs(parsed.program),
      contents: applyEdits(text, [insertion(offset, code)]),
    };
  }
}

function exportsAsCommonJs(program: Program): boolean {
  return (
    program.body.some(({ type }) => type === 'TSExportAssignment') ||
    variablesIn(program).some(({ name }) => name === 'exports' || name === 'module')
  );
}

/** The column in the file as written. */
export function originalColumn({ inserted }: LoadedModule, line: number, column: number): number {
  return inserted?.line === line && column > inserted.column
    ? Math.max(inserted.column, column - inserted.length)
    : column;
}
