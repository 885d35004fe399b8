// In one bundle all declarations are made at once, before any code runs. This finds where that would show.
import { type Diagnostic, type Location, locate } from '../../base/diagnostics.js';
import { readSource } from '../../text/read.js';
import { Reader } from '../../disk/reader.js';
import type { Workspace } from '../../disk/workspace.js';
import type { ScriptPiece } from '../script.js';
import { parse } from '../syntax.js';
import { declarationOffset, namesIn } from './declarations.js';

/** Properties of the window that no script can declare again. Trying it would stop the whole bundle. */
const FIXED_NAMES = new Set(['window', 'document', 'location', 'top', 'undefined', 'NaN', 'Infinity']);

/** Declarations that would stop the whole bundle from loading. */
export function findClashes(workspace: Workspace, pieces: readonly ScriptPiece[]): Diagnostic[] {
  const errors: Diagnostic[] = [];
  const owners = new Map<string, ScriptPiece>();
  for (const piece of pieces) {
    if (!piece.declares) continue;
    const { lexicals, vars } = piece.declares;
    for (const name of namesIn(piece.declares)) {
      const owner = owners.get(name);
      if (FIXED_NAMES.has(name) && !vars.includes(name)) {
        errors.push({
          message: `"${name}" belongs to the window, so a browser refuses this declaration.`,
          remedy: 'Rename it.',
          ...place(workspace, piece, name),
        });
      } else if (owner && (lexicals.includes(name) || owner.declares?.lexicals.includes(name))) {
        errors.push({
          message: `"${name}" is declared in both ${owner.name}:${place(workspace, owner, name).line} and ${piece.name}. A let, const or class name can be declared only once on a page.`,
          remedy: 'Rename one of them, use var in both, or wrap one file in a function.',
          ...place(workspace, piece, name),
        });
      } else owners.set(name, owner ?? piece);
    }
  }
  return errors;
}

function place(workspace: Workspace, piece: ScriptPiece, name: string): Location {
  const file = workspace.resolve(piece.name);
  const { text } = readSource(new Reader(workspace), file);
  return locate(file, text, declarationOffset(parse(file, text).program, name));
}

/** For each piece, its functions whose names an earlier piece gives to a function too. */
export function findLateFunctions(pieces: readonly ScriptPiece[]): string[][] {
  const taken = new Set<string>();
  return pieces.map(({ declares }) => declares?.functions.filter((name) => taken.size === taken.add(name).size) ?? []);
}
