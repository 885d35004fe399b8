// Fits the script pieces of one output to each other.
import { BuildError } from '../base/diagnostics.js';
import type { Workspace } from '../disk/workspace.js';
import { findClashes, findLateFunctions } from '../scripts/classic/clashes.js';
import { laterLexicals, warnOfEarlyUses } from '../scripts/classic/early-uses.js';
import type { ScriptPiece } from '../scripts/script.js';
import type { Unit } from './unit.js';

export async function linkScripts(workspace: Workspace, units: readonly Unit[]): Promise<ScriptPiece[]> {
  const parts = units.flatMap(({ scripts = [], task }) => scripts.map((part) => ({ ...part, task })));
  const pieces = parts.map(({ piece }) => piece);
  const errors = findClashes(workspace, pieces);
  if (errors.length > 0) throw new BuildError(errors);
  const late = findLateFunctions(pieces);
  const later = laterLexicals(pieces);
  return Promise.all(
    parts.map(async ({ piece, withLate, task }, index) => {
      const names = later[index] ?? [];
      if (names.length > 0) await task.job('early', workspace.resolve(piece.name), names, warnOfEarlyUses);
      return (late[index]?.length ? await withLate?.(late[index]) : undefined) ?? piece;
    }),
  );
}
