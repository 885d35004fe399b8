// Fits the script pieces of one output to each other.
import { BuildError } from '../base/diagnostics.js';
import { inPackage } from '../base/paths.js';
import { namesIn } from '../scripts/classic/declarations.js';
import type { Workspace } from '../disk/workspace.js';
import { findClashes, findLateFunctions } from '../scripts/classic/clashes.js';
import { laterNames, warnOfEarlyUses } from '../scripts/classic/early-uses.js';
import { describeHazard } from '../scripts/classic/hazard-messages.js';
import type { ScriptPiece } from '../scripts/script.js';
import type { Unit } from './unit.js';

export async function linkScripts(workspace: Workspace, units: readonly Unit[]): Promise<ScriptPiece[]> {
  const parts = units.flatMap(({ scripts = [], task, source }) => scripts.map((part) => ({ ...part, task, source })));
  const pieces = parts.map(({ piece }) => piece);
  const errors = findClashes(workspace, pieces);
  if (errors.length > 0) throw new BuildError(errors);
  const late = findLateFunctions(pieces);
  const later = laterNames(pieces);
  const injects = [...new Set(pieces.flatMap((piece) => piece.injects ?? []))];
  return Promise.all(
    parts.map(async ({ piece, again, task, source }, index) => {
      for (const hazard of source.keepsTag ? [] : (piece.hazards ?? [])) {
        const isHarmless =
          hazard.kind === 'worker'
            ? !source.scanned || pieces.length === 1
            : hazard.kind === 'writes-script' && index === pieces.length - 1;
        if (!isHarmless) task.warnings.push(describeHazard(piece.name, hazard));
      }
      const names = later[index] ?? [];
      if (names.length > 0) await task.job('early', workspace.resolve(piece.name), names, warnOfEarlyUses);
      const injected = injects.filter((name) => !piece.injects?.includes(name) && mayHold(piece, name));
      const fit = { late: late[index] ?? [], injected };
      return again && fit.late.length + injected.length > 0 ? again(fit) : piece;
    }),
  );
}

/** Whether a piece may hold the function behind a global, or behind a property such as `.Cart`. */
function mayHold({ name: file, code, declares }: ScriptPiece, name: string): boolean {
  if (!declares) return false;
  return namesIn(declares).includes(name) || (!inPackage(file) && code.includes(name.replace('.', '')));
}
