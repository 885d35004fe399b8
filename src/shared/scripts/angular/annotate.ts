import { fail } from '../../base/diagnostics.js';
import { step } from '../../cache/way.js';
import { loadProjectPackage } from '../../disk/project-packages.js';
import type { Reader } from '../../disk/reader.js';
import type { Draft } from '../../text/draft.js';
import { inspect } from '../analysis/inspect.js';
import { INJECTION_CLUE } from '../analysis/injection.js';
import type { ScriptStep } from '../script.js';
import { withoutHashbang } from '../syntax.js';
import { displacedDirectives } from './marks.js';
import { keepingValues } from './values.js';

interface Context {
  readonly fragments: readonly { readonly start: number; readonly end: number; readonly str: string }[];
}

type NgAnnotate = (code: string, options: Record<string, unknown>) => { readonly errors?: readonly string[] };

/** What may stand for a module: a variable, or what esbuild makes of an imported `angular.module(…)`. */
const MODULE = String.raw`^[\w$.\s]+$|^[\w$.\s]+\.\s*module\s*\([^()]*\)$`;

export const annotate: ScriptStep = step(
  // A chain for ES5 was annotated before it was lowered, and a second run would add to that.
  ({ ngAnnotate, injected = [], entry, target }) => ngAnnotate && !(entry && target === 'es5') && injected,
  (script, injected, reader) => {
    const draft = annotated(reader, script.file, script.draft);
    if (draft === script.draft || !script.analysis) return script;
    // An annotated function no longer needs its parameters' names.
    const { injection } = inspect(withoutHashbang(draft.code), injected);
    return { ...script, draft, analysis: { ...script.analysis, injection } };
  },
);

export function annotated(reader: Reader, file: string, given: Draft): Draft {
  const draft = given.edit(displacedDirectives(file, withoutHashbang(given.code)));
  const ngAnnotate = loadProjectPackage<NgAnnotate>(reader, 'ng-annotate-patched', 'The key "ng_annotate"');
  if (!INJECTION_CLUE.test(draft.code) && !/angular|\$(?:mdDialog|mdToast|mdBottomSheet|\w*[mM]odal)/.test(draft.code))
    return draft;
  // A plugin is shown the edits themselves, which make a finer source map than the package's own.
  let fragments: Context['fragments'] = [];
  const plugin = { init: (context: Context) => void ({ fragments } = context), match: () => undefined };
  const { errors } = ngAnnotate(withoutHashbang(draft.code), { add: true, regexp: MODULE, plugin: [plugin] });
  if (errors)
    fail(
      `ng-annotate failed on ${reader.name(file)}: ${errors.join(': ').replace(/^error: /, '')}`,
      'Write that part another way, or give the file a rule without "ng_annotate".',
      { file },
    );
  const edits = fragments.map(({ start, end, str }) => ({ start, end, text: str }));
  return draft.edit(keepingValues(file, withoutHashbang(draft.code), edits));
}
