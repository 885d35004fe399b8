// The two processes talk in lines of JSON.

/** One run of one build file. */
export interface Job {
  /** A key of `child/drivers.ts`. */
  readonly driver: string;
  /** From the project's root. */
  readonly file: string;
  /** What the old tool would have had on its command line. */
  readonly args: readonly string[];
  /** The whole environment: only what the project's own script sets. */
  readonly env: Readonly<Record<string, string>>;
  /** Anything else that the driver needs, as JSON. */
  readonly input?: unknown;
}

/** A position in compiled code. */
export interface Place {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

export type Message<Finding = unknown> =
  | { readonly type: 'compile'; readonly file: string; readonly text: string }
  | { readonly type: 'finding'; readonly value: Finding }
  | { readonly type: 'doubt'; readonly text: string; readonly place?: Place }
  | { readonly type: 'end' };

export interface Compiled {
  /** The body of a CommonJS module. */
  readonly code: string;
  /** Whether it awaits at the top level. */
  readonly awaits: boolean;
  /** What it imports statically. */
  readonly imports: readonly string[];
}

/** Compiled code calls this at each turn of a loop. */
export const TURN = '$rulebundleTurn';
/** Compiled code passes this its top-level statements, so that one that throws does not hide the rest. */
export const GUARD = '$rulebundleGuard';
export const META = '$rulebundleMeta';
