import type { MinifyOptions } from 'oxc-minify';
import type { EsbuildService } from '../base/esbuild-service.js';
import { oxcMinify } from '../base/libraries.js';
import { step } from '../cache/way.js';
import { hasEscapes, isAscii } from '../text/ascii.js';
import { runDeep } from '../text/deep.js';
import type { Draft } from '../text/draft.js';
import { namesIn } from './classic/declarations.js';
import { restoreRawText, spellAsEs5 } from './respell.js';
import type { ScriptStep } from './script.js';
import { isWithin } from './target.js';

export const minimize: ScriptStep = step(
  ({ minimize: isOn, mangle, reserved, compress, ceiling }) => isOn && { mangle, reserved, compress, ceiling },
  async (script, settings, reader, { esbuild }) => {
    const { file, analysis, facts } = script;
    if (!analysis) return script;
    const { renaming, injection, texts } = analysis;
    const staysEs5 = settings.ceiling === 'es5' && isWithin('es5', script.draft.code);
    // oxc takes a top-level `let` for private, and inlines it.
    const compresses =
      settings.compress &&
      !(renaming.isUnsafe || renaming.hasBlockFunctions || texts.hasRawText || facts.declares?.lexicals.length);
    const draft = compresses && staysEs5 ? await compressEs5(esbuild, script.draft) : script.draft;
    const { code } = draft;
    const hasKeptComments = script.kept.idsIn(code).length > 0;
    const options: MinifyOptions = {
      module: false,
      compress: compresses &&
        !staysEs5 && {
          target: settings.ceiling === 'es5' ? 'es2015' : settings.ceiling,
          dropDebugger: false,
          keepNames: { function: true, class: true },
          treeshake: { annotations: false },
          // Merging two statements would move a kept comment from between them.
          joinVars: !hasKeptComments,
          sequences: !hasKeptComments,
        },
      mangle: settings.mangle &&
        !renaming.isUnsafe && {
          keepNames: { function: false, class: true },
          reserved: [
            // The minimizer would rename the property of `{ __proto__ }` too.
            '__proto__',
            ...settings.reserved,
            ...renaming.names,
            ...injection.names,
            // Isolation makes local copies of some globals, whose functions take their names from them.
            ...(script.isWrapped && facts.declares ? namesIn(facts.declares) : []),
          ],
        },
      codegen: {
        // What was written as an escape keeps working on a page that is not UTF-8.
        asciiOnly: isAscii(code) || hasEscapes(code),
        legalComments: hasKeptComments ? 'inline' : 'none',
      },
      sourcemap: draft.wantsMap,
    };
    const result = analysis.isDeep
      ? runDeep({ tool: 'minify', text: code, options })
      : await oxcMinify().minify('source.js', code, options);
    if (result.errors[0]) {
      reader.warn({
        message: `${reader.name(file)} is not minimized, because the minimizer cannot read it: ${result.errors[0].message}`,
        remedy: 'Write that part another way.',
        file,
      });
      return { ...script, draft: script.draft.withCode(`${script.draft.code}\n`) };
    }
    let minimized = draft.next(result.code, result.map);
    if (texts.hasRawText) minimized = restoreRawText(code, minimized);
    return { ...script, draft: staysEs5 ? spellAsEs5(minimized) : minimized };
  },
);

/** oxc's rewrites know no target below ES2015. */
async function compressEs5(esbuild: EsbuildService, draft: Draft): Promise<Draft> {
  const { code, map } = await esbuild.transform(draft.code, {
    target: 'es5',
    minifySyntax: true,
    ignoreAnnotations: true,
    legalComments: 'inline',
    charset: isAscii(draft.code) ? 'ascii' : 'utf8',
    sourcemap: draft.wantsMap,
    sourcesContent: false,
    logLevel: 'silent',
  });
  return draft.next(code, map);
}
