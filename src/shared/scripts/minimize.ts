import { fail } from '../base/diagnostics.js';
import type { EsbuildService } from '../base/esbuild-service.js';
import { oxcMinify } from '../base/libraries.js';
import { isAscii } from '../text/ascii.js';
import type { Draft } from '../text/draft.js';
import { membersIn } from './classic/declarations.js';
import { hasWithStatement } from './classic/probe.js';
import { step } from '../cache/way.js';
import type { ScriptStep } from './script.js';
import { isEs5 } from './target.js';

export interface Minimizing {
  readonly mangle: boolean;
  /** The newest syntax that may be introduced. */
  readonly ceiling: string;
  /** For sloppy code: the names that it may assign to. */
  readonly assigned?: ReadonlySet<string>;
  /** Whether the code declares `let` names that other scripts can change. */
  readonly sharesLexicals?: boolean;
}

/** oxc takes a top-level `let` for private, and inlines it. A direct `eval` stops that. */
const GUARD = 'function __rulebundleGuard(';

export const minimize: ScriptStep = step(
  (settings) => settings.minimize && { mangle: settings.mangle, ceiling: settings.ceiling },
  async (script, settings, _, { esbuild }) => {
    const { file, draft, assigned, declares, chain } = script;
    const sharesLexicals = Boolean(declares?.lexicals.length);
    const minimized = await minimizeScript(esbuild, file, draft, { ...settings, assigned, sharesLexicals });
    return { ...script, draft: minimized, assigns: chain ? membersIn(minimized.code) : script.assigns };
  },
);

export async function minimizeScript(
  esbuild: EsbuildService,
  file: string,
  draft: Draft,
  settings: Minimizing,
): Promise<Draft> {
  const { code } = draft;
  const legalComments = code.includes('/*!§') ? 'inline' : 'none';
  // Text that was written in ASCII keeps working on a page that is not served as UTF-8.
  const asciiOnly = isAscii(code) || /\\[ux]/.test(code);
  if (settings.ceiling === 'es5' && isEs5(code)) {
    const result = await esbuild.transform(code, {
      target: 'es5',
      minifyWhitespace: true,
      minifySyntax: true,
      minifyIdentifiers: settings.mangle,
      ignoreAnnotations: true,
      legalComments,
      charset: asciiOnly ? 'ascii' : 'utf8',
      sourcemap: draft.wantsMap,
      sourcesContent: false,
      logLevel: 'silent',
    });
    return draft.next(result.code.trimEnd(), result.map);
  }

  // oxc renames and inlines as if `with` did not exist.
  const isSafe = !settings.assigned || !hasWithStatement(code);
  // Merging two statements would move a kept comment from between them.
  const merges = legalComments === 'none';
  const result = await oxcMinify().minify(
    'source.js',
    settings.sharesLexicals ? `${code}\n${GUARD}){eval("")}` : code,
    {
      module: false,
      compress: isSafe && {
        target: settings.ceiling === 'es5' ? 'es2015' : settings.ceiling,
        dropDebugger: false,
        // Further passes take half as long again, and gain a ten-thousandth.
        maxIterations: 0,
        keepNames: { function: true, class: true },
        treeshake: { annotations: false },
        joinVars: merges,
        sequences: merges,
      },
      mangle: isSafe &&
        settings.mangle && {
          keepNames: { function: false, class: true },
          reserved: settings.assigned ? ambiguousFunctions(code, settings.assigned) : [],
        },
      codegen: { asciiOnly, legalComments },
      sourcemap: draft.wantsMap,
    },
  );
  if (result.errors[0])
    fail(
      `Cannot minimize this file: ${result.errors[0].message}`,
      'Put it in a rule of its own that is not minimized, or change the code.',
      { file },
    );
  return draft.next(
    settings.sharesLexicals ? result.code.slice(0, result.code.lastIndexOf(GUARD)) : result.code,
    result.map,
  );
}

/**
 * In sloppy code a function in a block shares one variable with others of its name, and oxc renames them
 * apart. These are the names to which that could happen. One name too many only costs a few bytes.
 */
function ambiguousFunctions(code: string, assigned: ReadonlySet<string>): string[] {
  const counts = new Map<string, number>();
  for (const [, name = ''] of code.matchAll(/function(?:\s|\/\*[^]*?\*\/)+([\w$\u00c0-\uffff]+)/g))
    counts.set(name, (counts.get(name) ?? 0) + 1);
  if (counts.size === 0) return [];
  const listed = new Set(
    Array.from(code.matchAll(/(?:var\s|,)\s*([\w$]+)(?=\s*(?:[,;}]|$|(?:in|of)\b))/gm), ([, name]) => name),
  );
  return [...counts]
    .filter(([name, count]) => count > 1 || assigned.has(name) || listed.has(name))
    .map(([name]) => name);
}
