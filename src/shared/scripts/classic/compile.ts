import type { EsbuildService } from '../../esbuild-service.js';
import { inPackage } from '../../paths.js';
import { Draft } from '../../source/draft.js';
import { KeptComments } from '../../source/kept-comments.js';
import { readSource } from '../../source/read.js';
import type { Reader } from '../../source/reader.js';
import type { Task } from '../../task.js';
import { lower } from '../lower.js';
import { minimizeScript } from '../minimize.js';
import type { ScriptPiece, ScriptSettings } from '../piece.js';
import { anchorComments, protectScript } from '../script-comments.js';
import { withoutHashbang } from '../syntax.js';
import { analyze, type Assignments, assignmentsIn, mayBeStrict, namesIn } from './declarations.js';
import { isolate } from './isolate.js';
import { isValidScript } from '../../source/valid-script.js';
import { analyzeMinimized } from './quick.js';

/** From this length on it pays to minimize a script before analyzing it. */
const LIBRARY_LENGTH = 50_000;

export interface ClassicSettings extends ScriptSettings {
  /** Whether the script is an output of its own, and so needs no protection from others. */
  readonly alone: boolean;
  /** Functions whose names earlier files in the bundle use too. */
  readonly late?: readonly string[];
  /** Top-level names that a compiler added. */
  readonly helpers?: readonly string[];
}

/** Compiles a `.js` file, or finds that it is an ES module. */
export function compileClassicFile(
  task: Task,
  file: string,
  settings: ClassicSettings,
): Promise<ScriptPiece | 'module'> {
  return task.run('script', file, settings, (reader) => {
    const draft = Draft.ofSource(
      reader,
      readSource(reader, file, 'js', settings.sourcemap || !settings.minimize),
      settings.sourcemap,
    );
    return compileClassic(reader, task.context.esbuild, file, draft, settings);
  });
}

export async function compileClassic(
  reader: Reader,
  esbuild: EsbuildService,
  file: string,
  source: Draft,
  settings: ClassicSettings,
): Promise<ScriptPiece | 'module'> {
  const { minimize, alone, target, late = [], helpers = [] } = settings;
  const text = withoutHashbang(source.code);
  const kept = new KeptComments(settings.keepLicenses);
  let draft = source.withCode(minimize || target ? protectScript(kept, text) : text);
  const name = reader.name(file);

  // Minimizing can hide a mistake such as a name declared twice, so the project's own code is looked at first.
  const isLibrary = (): boolean => inPackage(name) || (text.length > LIBRARY_LENGTH && isValidScript(text));
  if (
    minimize &&
    !target &&
    late.length + helpers.length === 0 &&
    settings.ceiling !== 'es5' &&
    !mayBeStrict(text) &&
    isLibrary()
  ) {
    const quick = await minimizeScript(esbuild, file, draft, { ...settings, sharesLexicals: true }).catch(
      () => undefined,
    );
    const declares = quick && analyzeMinimized(file, quick.code);
    if (declares)
      return { name, declares, assigns: listOf(assignmentsIn(quick.code)), ...kept.restore(quick, 'minimized') };
  }

  const found = analyze(file, text);
  if (!found) return 'module';
  const isOwn = (each: string): boolean => !helpers.includes(each);
  const declares = { ...found, vars: found.vars.filter(isOwn), functions: found.functions.filter(isOwn) };
  const assignments = assignmentsIn(text);
  const facts = { name, declares, assigns: listOf(assignments) };
  if (alone && !minimize && !target && helpers.length === 0) return { ...facts, ...source.finish() };

  let added = helpers;
  if (target) {
    const anchored = draft.withCode(anchorComments(file, draft.code, 'js'));
    const lowered = await lower(reader, esbuild, file, anchored, target);
    if (lowered !== anchored) {
      const own = new Set(namesIn(declares));
      added = namesIn(analyze(file, lowered.code) ?? found).filter((each) => !own.has(each));
      draft = lowered;
    }
  }
  draft = isolate(file, draft, {
    strict: found.strict && (!alone || added.length > 0),
    late,
    helpers: added,
    blockFunctions: minimize && settings.ceiling === 'es5',
  });
  if (minimize) {
    draft = await minimizeScript(esbuild, file, draft, {
      ...settings,
      assigned: found.strict ? undefined : new Set([...assignments.bare, ...namesIn(found)]),
      sharesLexicals: found.lexicals.length > 0,
    });
  }
  return { ...facts, ...kept.restore(draft, minimize ? 'minimized' : 'written') };
}

function listOf({ bare, members }: Assignments): string {
  return [...new Set([...bare, ...members])].join(' ');
}
