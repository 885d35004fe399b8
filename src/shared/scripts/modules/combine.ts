import { locate } from '../../diagnostics.js';
import type { EsbuildService } from '../../esbuild-service.js';
import { byCodePoint } from '../../paths.js';
import { isStyle, languageOf } from '../../source/comments.js';
import { prependLines } from '../../source/concatenate.js';
import { isAscii } from '../../source/ascii.js';
import { Draft, type Mapped } from '../../source/draft.js';
import { KeptComments } from '../../source/kept-comments.js';
import type { Reader } from '../../source/reader.js';
import type { Tsconfig } from '../../source/tsconfig.js';
import { assignmentsIn } from '../classic/declarations.js';
import { lowerToEs5 } from '../lower.js';
import { minimizeScript } from '../minimize.js';
import type { ScriptPiece, ScriptSettings } from '../piece.js';
import { ambientValues } from '../typescript/ambient-enums.js';
import { type Bundled, bundleChain } from './bundle.js';
import { EXPOSE, EXPOSE_RUNTIME } from './globals.js';
import { type LoadedModule, ModuleLoader, STRICT_MARK } from './loader.js';
import { isTypeScript } from './resolve.js';
import { typeOnlyFiles } from './type-imports.js';

export interface ChainSettings extends ScriptSettings {
  readonly globals: 'entry' | 'all' | 'none';
  readonly compilerOptions: Record<string, unknown>;
  /** Whether to keep the unminimized text, for `<entry>.combined.js`. */
  readonly keepCombined: boolean;
}

export interface Chain {
  readonly piece: ScriptPiece;
  readonly combined?: string;
  /** Workspace names. */
  readonly dependencies: readonly string[];
  readonly stylesheets: readonly string[];
}

/** Makes one classic script of an entry and all that it imports. */
export async function combine(
  reader: Reader,
  esbuild: EsbuildService,
  entry: string,
  tsconfig: Tsconfig | undefined,
  settings: ChainSettings,
): Promise<Chain> {
  const kept = new KeptComments(settings.keepLicenses);
  const loader = new ModuleLoader(reader, kept, entry, settings.globals);
  const request = { ...settings, entry, loader, tsconfig, production: settings.minimize };
  let bundled = await bundleChain(reader, esbuild, { ...request, charset: 'utf8' });
  const modules = [...bundled.inputs.keys()].flatMap((file) => loader.modules.get(file) ?? []);
  const resolved = new Map(
    [...bundled.inputs].map(([file, { imports }]) => [
      file,
      imports.filter(({ external, kind }) => !external && kind === 'import-statement').length,
    ]),
  );
  const typesOnly = typeOnlyFiles(reader, tsconfig, modules, resolved);
  const constants = await ambientValues(esbuild, [...modules.filter(({ file }) => isTypeScript(file)), ...typesOnly]);
  // Characters that the sources wrote as escapes stay escapes.
  const escapes =
    !isAscii(bundled.code) && [...modules.map(({ text }) => text), ...loader.data.values()].every(isAscii);
  if (escapes || Object.keys(constants).some((member) => bundled.code.includes(member)))
    bundled = await bundleChain(reader, esbuild, { ...request, constants, charset: escapes ? 'ascii' : 'utf8' });
  if (tsconfig?.config.compilerOptions?.emitDecoratorMetadata && bundled.code.includes('__decorateClass(')) {
    reader.warn({
      message: 'No type metadata is emitted for the decorators in this chain, although "emitDecoratorMetadata" is set.',
      remedy: 'If nothing reads it, turn the option off. Else compile with tsc first, and list its output in "js_in".',
      file: entry,
    });
  }
  warnOfClashes(reader, modules);

  const strict = modules.every(
    (module) => module.strict || module.language !== 'js' || bundled.inputs.get(module.file)?.format === 'esm',
  );
  let body = Draft.from(settleDirectives(bundled, strict, loader.script(entry).strict));
  if (settings.target === 'es5') body = await lowerToEs5(reader, body);
  const runtime = body.code.includes(EXPOSE) ? `${EXPOSE_RUNTIME}\n` : '';
  const wrapped = (open: string): Draft => {
    const { code, map } = prependLines(`${open}\n${runtime}`, body.finish());
    return Draft.from({ code: `${code}}).call(this);\n`, map });
  };
  const onTop = [...loader.script(entry).banner, ...kept.ids.toSorted(byCodePoint)];

  let draft = wrapped(strict ? '(function () {\n"use strict";' : '(function () {');
  if (settings.minimize)
    draft = await minimizeScript(esbuild, entry, draft, {
      ...settings,
      assigned: strict ? undefined : assignmentsIn(draft.code).bare,
    });
  const files = [...bundled.inputs.keys(), ...typesOnly.map(({ file }) => file)].filter((file) => file !== entry);
  return {
    piece: {
      name: reader.name(entry),
      assigns: [...assignmentsIn(draft.code).members].join(' '),
      ...kept.restore(draft, settings.minimize ? 'minimized' : 'written', onTop),
    },
    combined: settings.keepCombined
      ? kept.restore(wrapped(strict ? '"use strict";\n(function () {' : '(function () {'), 'written', onTop).code
      : undefined,
    dependencies: files.map((file) => reader.name(file)),
    stylesheets: files.filter((file) => isStyle(languageOf(file))).map((file) => reader.name(file)),
  };
}

/** One directive serves a chain that is strict throughout. Beside a sloppy CommonJS module, each keeps its own. */
function settleDirectives({ code, map }: Bundled, strict: boolean, entryIsStrict: boolean): Mapped {
  const settled = code.replaceAll(`"${STRICT_MARK}";`, strict ? '' : '"use strict";');
  // esbuild puts the entry's directive ahead of all modules, where it would make the sloppy ones strict.
  return { code: entryIsStrict && !strict ? settled.replace(/^"use strict";/, '') : settled, map };
}

function warnOfClashes(reader: Reader, modules: readonly LoadedModule[]): void {
  const owners = new Map<string, LoadedModule>();
  for (const module of modules) {
    for (const { name, start } of module.exposed) {
      const owner = owners.get(name);
      owners.set(name, module);
      if (!owner) continue;
      reader.warn({
        message: `"${name}" is declared in both ${owner.name} and ${module.name}. Each module sees its own, and the page sees the one in ${module.name}.`,
        remedy: 'Rename one of them, or set "globals" to "entry".',
        ...locate(module.file, module.text, start),
      });
    }
  }
}
