import type { Config } from '../config/load.js';
import type { Mapped } from '../source/draft.js';
import type { Declarations } from './classic/declarations.js';

/** One source's share of a script output. */
export interface ScriptPiece extends Mapped {
  /** The workspace name of the source. */
  readonly name: string;
  /** Missing for a combined file, which declares nothing. */
  readonly declares?: Declarations;
  /** Names that the code may assign to, with spaces between them. */
  readonly assigns?: string;
}

/** Everything besides its text that a script piece depends on. */
export interface ScriptSettings {
  readonly minimize: boolean;
  readonly sourcemap: boolean;
  readonly mangle: boolean;
  readonly keepLicenses: boolean;
  /** The version of JavaScript to lower to. */
  readonly target?: string;
  /** The newest syntax that minimizing may introduce. */
  readonly ceiling: string;
}

export function scriptSettings(config: Config, target: string | undefined, ceiling: string): ScriptSettings {
  const { minimize, mangle, keepLicenses } = config;
  return { minimize, sourcemap: config.sourcemap !== false, mangle, keepLicenses, target, ceiling };
}
