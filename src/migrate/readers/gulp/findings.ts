import type { Pipeline } from '../../description.js';

export interface GulpInput {
  /** gulp's major version. */
  readonly version: number;
  /** From the project's root. */
  readonly cwd: string;
  /** The tasks that the project's own script runs. Without them, the driver chooses. */
  readonly tasks?: readonly string[];
}

export interface Origin {
  /** The task that was started. */
  readonly entry: string;
  /** The innermost task with a name. */
  readonly task: string;
  /** Whether `entry` is part of the production build. */
  readonly production: boolean;
}

export interface Written extends Origin {
  readonly type: 'pipeline';
  readonly pipeline: Pipeline;
  /** The files that it reads and writes, as far as they can be told. */
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
}

export type Finding =
  | Written
  /** Something that has no place in a config, as the end of a sentence that starts with the task. */
  | (Origin & { readonly type: 'effect'; readonly text: string })
  | { readonly type: 'tasks'; readonly production: readonly string[] }
  /** A stream that builds, and ends in this plugin with no `dest` on its way. */
  | (Origin & { readonly type: 'unwritten'; readonly plugin: string })
  /** The flags and variables that it looked at, and the packages that it loaded. */
  | { readonly type: 'asked'; readonly names: readonly string[]; readonly required: readonly string[] };

export function wordsOf(task: string): string {
  return task.replaceAll(/(?<=[a-z])(?=[A-Z])|[^a-zA-Z]+/g, ' ').toLowerCase();
}

export const DEVELOPS = /\b(?:dev|develop|development|debug|watch\w*|serve|server|live\w*|sync|browsersync|connect)\b/;
export const SHIPS =
  /\b(?:deploy|publish|upload|s?ftp|rsync|zip|archive|bump|tag|push|pack|package|tests?|karma|e2e|protractor|coverage|clean|lint)\b/;
export const MINIMIZES = /uglify|terser|clean-?css|css-?(?:min|nano|o\b)|minif|closure-compiler|jsmin/i;
/** The step that stands where a condition kept a minimizer from running. */
export const DORMANT = 'dormant';
