// Runs oxc on very deep code in a process of its own, which has a large stack and whose end harms nothing.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { MinifyOptions, MinifyResult } from 'oxc-minify';
import type { ParseResult, ParserOptions } from 'oxc-parser';
import { roughDepth } from './depth.js';

/** Up to here, both oxc and our own code fit into an ordinary stack. */
const DEEP = 700;
const LIMIT = 200_000;

export type Parsed = Pick<ParseResult, 'program' | 'module' | 'comments' | 'errors'>;
export type DeepRequest =
  | { readonly tool: 'parse'; readonly text: string; readonly options: ParserOptions }
  | { readonly tool: 'minify'; readonly text: string; readonly options: MinifyOptions };

let last = { text: '', depth: 0 };

export function isDeep(text: string): boolean {
  if (last.text !== text) last = { text, depth: roughDepth(text) };
  if (last.depth > LIMIT) throw new RangeError('Stack overflow');
  return last.depth > DEEP;
}

export function runDeep(request: DeepRequest & { tool: 'parse' }): Parsed;
export function runDeep(request: DeepRequest & { tool: 'minify' }): MinifyResult;
export function runDeep(request: DeepRequest): unknown {
  const program = fileURLToPath(new URL('deep-process.js', import.meta.url));
  const { status, stdout } = spawnSync(process.execPath, [program], {
    input: JSON.stringify(request),
    maxBuffer: Infinity,
    stdio: ['pipe', 'pipe', 'ignore'],
    windowsHide: true,
  });
  if (status !== 0) throw new RangeError('Stack overflow');
  return JSON.parse(stdout.toString());
}
