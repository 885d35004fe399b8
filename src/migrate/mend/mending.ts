import type { Diagnostic } from '../../shared/base/diagnostics.js';
import type { Keys } from '../description.js';
import type { Project } from '../project.js';

type Changeable = Keys & { readonly name?: string };

export interface Remedy {
  /** The keys to set in a rule, given its present settings. Nothing for a rule that it is not about. */
  readonly change: (settings: Changeable, paths: readonly string[]) => Changeable | false | undefined;
  readonly modules?: Readonly<Record<string, string>>;
  /** For the report. */
  readonly advice?: string;
}

/** Gives nothing for an error of another kind. */
export type Mending = (error: Diagnostic, project: Project) => Remedy | false | undefined;

/** Also for a glob. */
export function isSass(file = ''): boolean {
  return /\.\{?(?:s[ac]ss|\+?\()[^/]*$/i.test(file);
}
