// The checks and types of the keys that change a source's text.
import { messageOf } from '../base/diagnostics.js';
import { isRecord, isString } from '../base/guards.js';
import type { KeyPath } from './document.js';

export interface TransformContext {
  /** The source's absolute path. */
  readonly path: string;
  /** Reports a file or folder that the transform read, so that watchers and caches know it. */
  readonly addDependency: (path: string) => void;
}

/** `map` is a source map, as an object or as JSON, that leads back to the text that was given. */
export type TransformResult = string | { readonly code: string; readonly map?: unknown };

export type Transform = (text: string, context: TransformContext) => TransformResult | Promise<TransformResult>;

interface Problem {
  readonly keys: KeyPath;
  readonly text: string;
  readonly remedy: string;
}

const DOTTED_NAME = /^[\p{ID_Start}$_][\p{ID_Continue}$]*(?:\.[\p{ID_Start}$_][\p{ID_Continue}$]*)*$/u;

export function isDottedName(text: string): boolean {
  return DOTTED_NAME.test(text);
}

function failureOf(action: () => unknown): string | undefined {
  try {
    action();
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}

/** Takes a rule or `options`, as written. */
export function* stepChecks(given: Record<string, unknown>, keys: KeyPath): Generator<Problem> {
  for (const [index, item] of (Array.isArray(given.replace) ? given.replace : []).entries()) {
    if (!isRecord(item)) continue;
    const { text, pattern, flags } = item;
    const at = [...keys, 'replace', index];
    if ((text === undefined) === (pattern === undefined))
      yield { keys: at, text: 'needs either "text" or "pattern"', remedy: 'Give it exactly one of them.' };
    else if (pattern === undefined && flags !== undefined)
      yield { keys: [...at, 'flags'], text: 'needs a "pattern"', remedy: 'Remove it, or use "pattern" for "text".' };
    const failure = isString(pattern) && failureOf(() => new RegExp(pattern, isString(flags) ? flags : ''));
    if (failure)
      yield {
        keys: [...at, 'pattern'],
        text: `is not valid: ${failure}`,
        remedy: 'Correct it, or use "text" to match it as written.',
      };
  }
  for (const [name, value] of Object.entries(isRecord(given.define) ? given.define : {})) {
    const at = [...keys, 'define', name];
    if (!isDottedName(name))
      yield { keys: at, text: 'is not a name', remedy: 'Use a name such as "DEBUG" or "process.env.MODE".' };
    if (isString(value) && !isDottedName(value.trim()) && failureOf(() => JSON.parse(value)) && !isQuoted(value))
      yield {
        keys: at,
        text: 'must hold JSON or a name',
        remedy: `For a string, write ${JSON.stringify(JSON.stringify(value))}.`,
      };
  }
  if (given.ng_templates && Array.isArray(given.opts) && given.opts.some((opt) => opt === 'nojoin' || opt === 'copy'))
    yield {
      keys: [...keys, 'ng_templates'],
      text: 'needs a rule that joins',
      remedy: 'Give the templates a rule of their own.',
    };
}

/** esbuild also takes a string in single quotes. */
function isQuoted(value: string): boolean {
  return /^\s*'(?:[^'\\\n]|\\[^\nxu\d]|\\x[\da-f]{2}|\\u[\da-f]{4})*'\s*$/i.test(value);
}
