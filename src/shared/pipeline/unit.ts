import type { Diagnostic } from '../base/diagnostics.js';
import type { SassService } from '../sass/service.js';
import type { PlannedSource } from '../plan/select.js';
import type { Fit, ScriptPiece, ScriptTools } from '../scripts/script.js';
import type { StylePiece } from '../styles/sheet.js';
import type { Task } from '../cache/task.js';

export interface Compilers extends ScriptTools {
  readonly sass: SassService;
}

export interface ScriptPart {
  readonly piece: ScriptPiece;
  /** Compiles it again, to fit the other files of its bundle. */
  readonly again?: (fit: Fit) => Promise<ScriptPiece>;
}

/** What one source compiled to. */
export interface Compiled {
  readonly scripts?: readonly ScriptPart[];
  readonly style?: StylePiece;
  /** An ES module that a scan met. */
  readonly isStrayModule?: boolean;
  /** Workspace names. */
  readonly dependencies?: readonly string[];
  readonly stylesheets?: readonly string[];
  /** The unminimized result, and the folder that the config names for it. */
  readonly intermediate?: { readonly folder: string; readonly extension: string; readonly text: string };
  /** Folders in which tsc or Sass may have left compiled forms of the chain. */
  readonly mirrors?: readonly string[];
}

/** A source with its result, which is empty if it failed. */
export interface Unit extends Compiled {
  readonly source: PlannedSource;
  readonly task: Task;
  readonly errors: readonly Diagnostic[];
}
