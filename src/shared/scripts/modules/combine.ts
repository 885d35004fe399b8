import { locate } from '../../base/diagnostics.js';
import type { EsbuildService } from '../../base/esbuild-service.js';
import { byCodePoint } from '../../base/paths.js';
import { languageOf } from '../../text/comments.js';
import { prependLines } from '../../text/concatenate.js';
import { Draft } from '../../text/draft.js';
import { KeptComments } from '../../text/kept-comments.js';
import { prepareSource } from '../../text/read.js';
import type { Reader } from '../../disk/reader.js';
import { step } from '../../cache/way.js';
import { annotated } from '../angular/annotate.js';
import { lowerToEs5 } from '../lower.js';
import type { Script, ScriptSettings, ScriptStep } from '../script.js';
import { ambientValues } from '../typescript/ambient-enums.js';
import { mendingEdits, needsTemplatesLowered } from '../typescript/mend.js';
import { bundleChain } from './bundle.js';
import { EXPOSE_RUNTIME } from './globals.js';
import { type LoadedModule, ModuleLoader } from './loader.js';
import { isTypeScript } from './resolve.js';
import { declaresStrict, directiveEdits, hasHelper, pathEdits } from './settle.js';
import { typeOnlyFiles } from './type-imports.js';

interface ChainSettings
  extends
    NonNullable<ScriptSettings['entry']>,
    Pick<
      ScriptSettings,
      'globals' | 'target' | 'keepLicenses' | 'reserved' | 'define' | 'drop' | 'ngAnnotate' | 'aliases' | 'hostModules'
    > {
  readonly production: boolean;
  readonly sourcemap: boolean;
}

/** Makes one classic script of an entry and all that it imports. */
export const combine: ScriptStep = step(
  ({
    entry,
    globals,
    target,
    keepLicenses,
    reserved,
    minimize,
    sourcemap,
    define,
    drop,
    ngAnnotate,
    aliases,
    hostModules,
  }) =>
    entry && {
      ...entry,
      globals,
      target,
      keepLicenses,
      reserved,
      define,
      drop,
      ngAnnotate,
      aliases,
      hostModules,
      production: minimize,
      sourcemap: !!sourcemap,
    },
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
  const loader = new ModuleLoader(reader, kept, entry, settings.globals, settings.ngAnnotate);
  await prepareSource(reader, entry, languageOf(entry));
  const request = { ...settings, entry, loader };
  let bundled = await bundleChain(reader, esbuild, request);
  const modules = [...bundled.inputs.keys()].flatMap((file) => loader.modules.get(file) ?? []);
  const followed = (file: string): string[] =>
    bundled.inputs.get(file)?.imports.flatMap(({ external, original }) => (external ? [] : (original ?? []))) ?? [];
  const typesOnly = typeOnlyFiles(reader, tsconfig, modules, followed);
  const constants = await ambientValues(esbuild, [...modules.filter(({ file }) => isTypeScript(file)), ...typesOnly]);
  const lowersTemplates = needsTemplatesLowered(bundled, modules);
  if (lowersTemplates || Object.keys(constants).some((member) => bundled.code.includes(member)))
    bundled = await bundleChain(reader, esbuild, { ...request, constants, lowersTemplates });
  if (tsconfig?.config.compilerOptions?.emitDecoratorMetadata && hasHelper(bundled, '__decorateClass')) {
    reader.warn({
      message: 'No type metadata is emitted for the decorators in this chain, although "emitDecoratorMetadata" is set.',
      remedy: 'If nothing reads it, turn the option off. Else compile with tsc first, and list its output in "js_in".',
      file: entry,
    });
  }
  warnOfClashes(reader, modules);

  const strict = modules.every(
    (module) => module.language !== 'js' || bundled.inputs.get(module.file)?.format === 'esm' || declaresStrict(module),
  );
  let body = Draft.from(bundled).edit([
    ...directiveEdits(bundled, strict),
    ...pathEdits(bundled, bundled.renamed),
    ...mendingEdits(bundled, modules, settings.reserved),
  ]);
  // swc puts code ahead of an "ngInject", which is then no directive any more.
  if (settings.target === 'es5')
    body = await lowerToEs5(reader, settings.ngAnnotate ? annotated(reader, entry, body) : body);
  const exposes = modules.some(({ exposed, hasOtherExports }) => exposed.length > 0 || hasOtherExports);
  const runtime = exposes ? `${EXPOSE_RUNTIME}\n` : '';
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
    chain: {
      combined: settings.keepCombined
        ? kept.restore(wrapped(strict ? '"use strict";\n(function () {' : '(function () {'), 'written', onTop).code
        : undefined,
      dependencies: files.map((file) => reader.name(file)),
      stylesheets: files.filter((file) => loader.isStylesheet(file)).map((file) => reader.name(file)),
    },
  };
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
