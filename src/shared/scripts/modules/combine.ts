import { locate } from '../../base/diagnostics.js';
import type { EsbuildService } from '../../base/esbuild-service.js';
import { byCodePoint } from '../../base/paths.js';
import { isStyle, languageOf } from '../../text/comments.js';
import { prependLines } from '../../text/concatenate.js';
import { isAscii } from '../../text/ascii.js';
import { Draft, type Mapped } from '../../text/draft.js';
import { KeptComments } from '../../text/kept-comments.js';
import type { Reader } from '../../disk/reader.js';
import { step } from '../../cache/way.js';
import { assignmentsIn, membersIn } from '../classic/declarations.js';
import { lowerToEs5 } from '../lower.js';
import type { Script, ScriptSettings, ScriptStep } from '../script.js';
import { ambientValues } from '../typescript/ambient-enums.js';
import { type Bundled, bundleChain } from './bundle.js';
import { EXPOSE, EXPOSE_RUNTIME } from './globals.js';
import { type LoadedModule, ModuleLoader, STRICT_MARK } from './loader.js';
import { isTypeScript } from './resolve.js';
import { typeOnlyFiles } from './type-imports.js';

interface ChainSettings
  extends NonNullable<ScriptSettings['entry']>, Pick<ScriptSettings, 'globals' | 'target' | 'keepLicenses'> {
  readonly production: boolean;
  readonly sourcemap: boolean;
}

/** Makes one classic script of an entry and all that it imports. */
export const combine: ScriptStep = step(
  ({ entry, globals, target, keepLicenses, minimize, sourcemap }) =>
    entry && { ...entry, globals, target, keepLicenses, production: minimize, sourcemap: !!sourcemap },
  async (script, settings, reader, { esbuild }) => ({
    ...script,
    ...(await combineChain(reader, esbuild, script.file, settings)),
  }),
);

async function combineChain(
  reader: Reader,
  esbuild: EsbuildService,
  entry: string,
  settings: ChainSettings,
): Promise<Partial<Script>> {
  const { tsconfig } = settings;
  const kept = new KeptComments(settings.keepLicenses);
  const loader = new ModuleLoader(reader, kept, entry, settings.globals);
  const request = { ...settings, entry, loader };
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

  const draft = wrapped(strict ? '(function () {\n"use strict";' : '(function () {');
  const files = [...bundled.inputs.keys(), ...typesOnly.map(({ file }) => file)].filter((file) => file !== entry);
  return {
    draft,
    kept,
    onTop,
    assigns: settings.production ? undefined : membersIn(draft.code),
    assigned: strict || !settings.production ? undefined : assignmentsIn(draft.code).bare,
    chain: {
      combined: settings.keepCombined
        ? kept.restore(wrapped(strict ? '"use strict";\n(function () {' : '(function () {'), 'written', onTop).code
        : undefined,
      dependencies: files.map((file) => reader.name(file)),
      stylesheets: files.filter((file) => isStyle(languageOf(file))).map((file) => reader.name(file)),
    },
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
