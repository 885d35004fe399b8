// A script's way from its file to its piece.
import type { Task } from '../cache/task.js';
import { Way } from '../cache/way.js';
import { analyzeScript } from '../scripts/analysis/analyze.js';
import { insertFiles } from '../scripts/classic/inserts.js';
import { annotate } from '../scripts/angular/annotate.js';
import { defineAndDrop } from '../scripts/define.js';
import { isolate } from '../scripts/classic/isolate.js';
import { escapeText } from '../scripts/escape.js';
import { checkResult } from '../scripts/validity.js';
import { readScript } from '../scripts/classic/read.js';
import { lower } from '../scripts/lower.js';
import { minimize } from '../scripts/minimize.js';
import { combine } from '../scripts/modules/combine.js';
import { protectComments, restoreComments } from '../scripts/script-comments.js';
import type { Chain, Script, ScriptPiece, ScriptSettings, ScriptTools } from '../scripts/script.js';
import { Draft } from '../text/draft.js';
import { KeptComments } from '../text/kept-comments.js';

type ScriptWay = Way<Script, ScriptSettings, ScriptTools>;

/** A classic script, or one file of TypeScript that has no imports. */
export const CLASSIC: ScriptWay = new Way('script', [
  readScript,
  insertFiles,
  analyzeScript,
  annotate,
  defineAndDrop,
  escapeText,
  protectComments,
  lower,
  isolate,
  minimize,
  restoreComments,
  checkResult,
]);

/** An entry with its import chain. */
export const CHAIN: ScriptWay = new Way('chain', [
  combine,
  analyzeScript,
  annotate,
  isolate,
  minimize,
  restoreComments,
  checkResult,
]);

export interface CompiledScript {
  /** Missing for an ES module that was taken for a classic script. */
  readonly piece?: ScriptPiece;
  readonly chain?: Chain;
}

export function compileScript(
  way: ScriptWay,
  task: Task,
  file: string,
  settings: ScriptSettings,
  compilers: ScriptTools,
): Promise<CompiledScript> {
  const route = way.with(settings, task.workspace.base);
  return task.run(route.key, file, async (reader) => {
    const start = { file, draft: Draft.from({ code: '' }), kept: new KeptComments(false), helpers: [], facts: {} };
    const { draft, facts, chain, isModule } = await route.run(start, reader, compilers);
    return isModule ? {} : { piece: { name: reader.name(file), ...facts, ...draft.finish() }, chain };
  });
}
