import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { CompileResult } from 'sass';
import type { SassSettings } from '../config/sass-settings.js';
import { BuildError, type Diagnostic, fail } from '../base/diagnostics.js';
import { freshStat } from '../disk/disk.js';
import type { Order } from '../disk/glob.js';
import type { KeptComments } from '../text/kept-comments.js';
import { readSource } from '../text/read.js';
import type { Reader } from '../disk/reader.js';
import { type CompileOptions, CompilerEnded, SassFault } from './compiler.js';
import { hasFunctions, hasImporters, loadExtensions } from './extensions.js';
import type { AssetPlace, Assets } from './eyeglass/assets.js';
import { globImporter } from './globs.js';
import { type LoaderSettings, SassLoader, syntaxOf } from './loader.js';
import { describeError, warningCollector } from './messages.js';
import { needsNoPreparing, Preparer } from './prepare.js';
import { preludeText, withoutPrelude } from './prelude.js';
import type { SassEngine } from './engine.js';
import type { SassService } from './service.js';

export interface SassRequest extends Pick<
  LoaderSettings,
  'aliases' | 'tsconfig' | 'fields' | 'ahead' | 'takesFirst' | 'mapUrl' | 'precompile'
> {
  readonly entry: string;
  readonly settings: SassSettings;
  /** Of the files that a glob loads. */
  readonly order?: Order;
  /** Takes the kept comments, which then reach the CSS as placeholders. */
  readonly kept?: KeptComments;
  readonly place?: AssetPlace;
  /** Options for Sass itself that win over ours. */
  readonly output?: Pick<CompileOptions, 'style' | 'charset' | 'sourceMap' | 'sourceMapIncludeSources'>;
  readonly rich?: CompileOptions['rich'];
}

export interface SassResult extends CompileResult {
  readonly loader: SassLoader;
  readonly preparer: Preparer;
  readonly assets?: Assets;
}

/** The fast ways to compile. Each is given up as soon as a stylesheet turns out to need the slow one. */
interface Shortcuts {
  /** Sass reads packages by itself. */
  native: boolean;
  /** Sass hides the warnings of dependencies, which it takes to be all files that an importer found. */
  quietDeps: boolean;
  /** A compiler that died gets one successor. */
  firstCompiler: boolean;
}

/** Goes on with the next copy of Sass if one turns out not to start. */
export async function runSass(reader: Reader, service: SassService, request: SassRequest): Promise<SassResult> {
  const broken = new Map<SassEngine, string>();
  for (;;) {
    const engine = service.engine(reader, request.settings.implementation, broken);
    try {
      return await runWith(reader, engine, request);
    } catch (error) {
      if (error instanceof BuildError) throw error;
      const reason = await engine.whyBroken();
      if (reason !== undefined) broken.set(engine, reason);
      else if (error instanceof CompilerEnded && !error.message.includes('Stack Overflow')) {
        reader.limitReuse('never');
        fail(
          `Sass stopped twice on this stylesheet: ${error.message}.`,
          'Check that the machine has enough memory, and build again.',
          { file: request.entry },
        );
      } else throw error;
    }
  }
}

async function runWith(reader: Reader, engine: SassEngine, request: SassRequest): Promise<SassResult> {
  const { settings } = request;
  const environments = settings.environments
    .map((name) => (name.startsWith('$') ? reader.env(name.slice(1)) : name))
    .filter(Boolean);
  const contextual =
    environments.length + settings.legacyImporters.length > 0 ||
    settings.eyeglass !== undefined ||
    request.mapUrl !== undefined;
  const shortcuts: Shortcuts = {
    native: !contextual && !hasImporters(settings) && !request.precompile,
    // The user's code may keep state, so it must not see the start of a compilation twice.
    quietDeps: settings.quietDeps && !settings.quiet && !hasImporters(settings) && !hasFunctions(settings),
    firstCompiler: true,
  };
  for (;;) {
    const preparer = new Preparer(request.kept);
    const loader = new SassLoader(
      reader,
      request.entry,
      {
        ...request,
        loadPaths: settings.loadPaths,
        environments,
        contextual,
        native: shortcuts.native,
        prelude: preludeText(settings.prelude),
      },
      preparer,
    );
    const result = await attempt(engine, loader, preparer, request, shortcuts);
    if (result) return result;
  }
}

/** Returns nothing after giving up a shortcut. */
async function attempt(
  engine: SassEngine,
  loader: SassLoader,
  preparer: Preparer,
  request: SassRequest,
  shortcuts: Shortcuts,
): Promise<SassResult | undefined> {
  const { entry, settings } = request;
  const { quietDeps } = shortcuts;
  loader.onIndirect = () => {
    if (!quietDeps) return;
    shortcuts.quietDeps = false;
    throw new Error('Starting again.');
  };
  const { prelude = '' } = loader.settings;
  const text = prelude + loader.text(entry);
  const { first, importers, functions, assets } = await loadExtensions(loader, engine, settings, request.place);
  const warnings: Diagnostic[] = [];
  const compiler = await engine.compiler();
  const started = Date.now();
  try {
    const result = await compiler.compile(text, {
      url: pathToFileURL(entry),
      syntax: syntaxOf(entry),
      importer: loader.importer(() => null),
      importers: [
        ...first,
        loader.relative,
        ...importers,
        loader.search,
        loader.absolute,
        loader.packages,
        globImporter(loader, request.order ?? 'depth-first'),
      ],
      charset: false,
      sourceMap: true,
      quietDeps,
      // The count of a deprecation needs every place. A logger of the user's gets what Sass would give it.
      verbose: settings.verbose || !request.rich?.logger,
      silenceDeprecations: settings.silenceDeprecations,
      fatalDeprecations: settings.fatalDeprecations,
      onWarning: settings.quiet ? undefined : warningCollector(loader, compiler.cwd, settings, warnings),
      rich: { functions, ...request.rich },
      ...request.output,
    });
    if (shortcuts.native && !adoptNativeLoads(loader, result, started)) {
      shortcuts.native = false;
      return undefined;
    }
    for (const warning of warnings) loader.reader.warn(warning);
    const sourceMap = withoutPrelude(result.sourceMap, entry, prelude);
    return { css: result.css, loadedUrls: result.loadedUrls, sourceMap, loader, preparer, assets };
  } catch (error) {
    if (loader.failure) throw loader.failure;
    if (quietDeps !== shortcuts.quietDeps) return undefined;
    const isFault = error instanceof SassFault;
    // A failure does not tell which package files Sass had read, and the watchers must know them.
    const shortcut = isFault
      ? loader.hasNativeLoads
        ? 'native'
        : undefined
      : error instanceof BuildError
        ? undefined
        : 'firstCompiler';
    if (!shortcut || !shortcuts[shortcut])
      throw isFault ? new BuildError([describeError(loader, compiler.cwd, error.details)]) : error;
    shortcuts[shortcut] = false;
    return undefined;
  }
}

/** Records the files that Sass read by itself. False if one of them needed our reading. */
function adoptNativeLoads(loader: SassLoader, { loadedUrls }: CompileResult, started: number): boolean {
  const { reader, sources } = loader;
  const files = loadedUrls.filter(({ protocol }) => protocol === 'file:').map((url) => fileURLToPath(url.href));
  return files.every((file) => {
    if (sources.has(file)) return true;
    const source = readSource(reader, file, syntaxOf(file));
    sources.set(file, source);
    reader.list(path.dirname(file));
    const isAsSassSawIt = (freshStat(file)?.ctimeMs ?? 0) < started && source.regions.length === 0 && !source.rewritten;
    // Of `x.sass` and `x.css`, Sass takes the former.
    const isOurChoice = !loader.settings.takesFirst || syntaxOf(file) !== 'indented';
    return isAsSassSawIt && isOurChoice && needsNoPreparing(source);
  });
}
