import { createRequire } from 'node:module';
import path from 'node:path';
import type { Message } from 'esbuild';
import type { Diagnostic } from '../base/diagnostics.js';
import type { EsbuildService } from '../base/esbuild-service.js';
import { ownRequire } from '../base/libraries.js';
import { hasEscapes, isAscii } from '../text/ascii.js';
import { isDeep } from '../text/deep.js';
import type { Draft } from '../text/draft.js';
import { findProjectPackage } from '../disk/project-packages.js';
import type { Reader } from '../disk/reader.js';
import { step } from '../cache/way.js';
import { declarationsOf, namesIn } from './classic/declarations.js';
import { enginesOf } from './modules/host.js';
import { outlineOf } from './outline.js';
import { nameEdits, printed } from './typescript/mend.js';
import { anchorComments, protectScript } from './script-comments.js';
import type { ScriptStep } from './script.js';
import { checked, fromEsbuild } from './esbuild-messages.js';
import { esbuildTarget, isWithin } from './target.js';

type Swc = typeof import('@swc/core');

/** Rewrites newer syntax for a target. Helpers appear as new top-level names, which a later step hides. */
export const lower: ScriptStep = step(
  ({ target = 'esnext', minimize, reserved, transpiled, hostModules }) => ({
    target,
    minimize,
    reserved,
    engines: transpiled ? enginesOf(hostModules) : [],
  }),
  async (script, { target, minimize, reserved, engines }, reader, { esbuild }) => {
    const { file, draft, kept, facts, lowersTemplates = false } = script;
    if (!lowersTemplates && engines.length === 0 && (target === 'esnext' || isWithin(target, draft.code)))
      return script;
    const anchored = draft.withCode(
      anchorComments(file, minimize ? draft.code : protectScript(kept, draft.code), 'js'),
    );
    const lowered = await lowerDraft(reader, esbuild, file, anchored, { target, engines, reserved, lowersTemplates });
    const own = new Set(facts.declares && namesIn(facts.declares));
    const helpers = namesIn(declarationsOf(outlineOf(lowered.code).program)).filter((name) => !own.has(name));
    return { ...script, draft: lowered, helpers };
  },
);

async function lowerDraft(
  reader: Reader,
  esbuild: EsbuildService,
  file: string,
  draft: Draft,
  {
    target,
    engines,
    reserved,
    lowersTemplates,
  }: { target: string; engines: readonly string[]; reserved: readonly string[]; lowersTemplates: boolean },
): Promise<Draft> {
  const translate = (message: Message): Diagnostic =>
    fromEsbuild(
      message,
      (_, line, column, lineText) => ({ file, line, column, lineText }),
      `Write this another way, or choose a target above ${target}.`,
    );
  const { code, map } = await checked(
    esbuild.transform(draft.code, {
      target: [esbuildTarget(target), ...engines],
      sourcemap: draft.wantsMap,
      sourcesContent: false,
      legalComments: 'inline',
      charset: lowersTemplates || isAscii(draft.code) || hasEscapes(draft.code) ? 'ascii' : 'utf8',
      // A tag would see the backslash that esbuild puts into `</script`.
      supported: { 'inline-script': false, ...(lowersTemplates && { 'template-literal': false }) },
      logLevel: 'silent',
    }),
    translate,
  );
  const lowered = draft
    .next(code, map)
    .edit(nameEdits(printed(code), [{ file: 'source.js', text: draft.code }], reserved));
  return target === 'es5' ? lowerToEs5(reader, lowered) : lowered;
}

/** Takes ES2015. Without swc it stays ES2015, with a warning. */
export async function lowerToEs5(reader: Reader, draft: Draft): Promise<Draft> {
  if (isWithin('es5', draft.code)) return draft;
  // swc would overflow its stack, and end the process.
  if (isDeep(draft.code)) throw new RangeError('Stack overflow');
  const swc = loadSwc(reader);
  if (!swc) {
    reader.limitReuse('memory');
    reader.warn({
      message: 'The target is ES5, which needs the package @swc/core. The scripts were lowered to ES2015 instead.',
      remedy: 'Run "npm install --save-dev @swc/core", or set options.target to "es2015".',
    });
    return draft;
  }
  const { code, map } = await swc.transform(draft.code, {
    isModule: false,
    swcrc: false,
    configFile: false,
    inputSourceMap: false,
    sourceMaps: draft.wantsMap,
    jsc: {
      target: 'es5',
      preserveAllComments: true,
      output: { charset: isAscii(draft.code) || hasEscapes(draft.code) ? 'ascii' : 'utf8' },
    },
  });
  return draft.next(code, map);
}

/** The project's own copy comes first. Its version is an input of the result. */
function loadSwc(reader: Reader): Swc | undefined {
  const folder = findProjectPackage(reader, '@swc/core');
  try {
    return (folder ? createRequire(path.join(folder, 'package.json')) : ownRequire)('@swc/core');
  } catch {
    return undefined;
  }
}
