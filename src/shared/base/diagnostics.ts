import path from 'node:path';
import { countLeading, lineStarts } from './lines.js';

/** A place in a file. Lines and columns start at 1; columns count UTF-16 units. */
export interface Location {
  /** Absolute in everything that rulebundle reports. */
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** The text of that line. */
  readonly lineText?: string;
}

/** An error or a warning: the problem, where it is, and what to do about it. */
export interface Diagnostic extends Location {
  readonly message: string;
  readonly remedy?: string;
  /** For a warning that the config's `silence` can hide: its name there. */
  readonly kind?: string;
  /** For a Sass deprecation: its id. A build reports one warning for each id. */
  readonly deprecation?: string;
}

/** Thrown by a build that failed. */
export class BuildError extends Error {
  override readonly name = 'BuildError';

  constructor(
    readonly errors: readonly Diagnostic[],
    readonly warnings: readonly Diagnostic[] = [],
  ) {
    super(errors.map((error) => formatDiagnostic(error)).join('\n\n'));
  }
}

export function fail(message: string, remedy: string, at: Location = {}): never {
  throw new BuildError([{ message, remedy, ...at }]);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function errorCode(error: unknown): unknown {
  return error instanceof Error && 'code' in error ? error.code : undefined;
}

/** The diagnostics that a caught value stands for. */
export function diagnosticsOf(error: unknown, at: Location = {}): readonly Diagnostic[] {
  if (error instanceof BuildError) return error.errors;
  // Dart puts its whole stack into the message.
  const [message = ''] = messageOf(error).split(/\n(?=dart:|package:)/, 1);
  if (!/stack overflow|call stack size/i.test(message)) return [{ message, ...at }];
  return [
    {
      message: 'This file is nested too deeply, or something in it calls itself without end.',
      remedy:
        'Split the deepest part, or end the recursion. The limit for a script is 200,000 operators in a row, and what V8 takes of other nesting: a few thousand levels, else-ifs or chained calls.',
      ...at,
    },
  ];
}

export function locate(file: string, text: string, offset: number): Location {
  const starts = lineStarts(text);
  const line = countLeading(starts, (start) => start <= offset) || 1;
  return locateLine(file, text, line, offset - (starts[line - 1] ?? 0) + 1);
}

export function locateLine(file: string, text: string | undefined, line: number, column: number): Location {
  const starts = text === undefined ? [] : lineStarts(text);
  const start = starts[line - 1];
  return { file, line, column, lineText: start === undefined ? undefined : text?.slice(start, starts[line]).trimEnd() };
}

/** Cached diagnostics name their files from a base folder. Reported ones name them in full. */
export function withFullPaths(base: string, diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return diagnostics.map((each) => (each.file ? { ...each, file: path.resolve(base, each.file) } : each));
}

export function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return [...new Map(diagnostics.map((d) => [`${d.file}:${d.line}:${d.column}:${d.message}`, d])).values()];
}

const FRAME_WIDTH = 120;

/** The source line with a caret below it. Long lines are cut around the column. */
export function codeFrame({ line, column = 1, lineText }: Location): string | undefined {
  if (line === undefined || !lineText) return undefined;
  const from = column > FRAME_WIDTH ? column - FRAME_WIDTH / 2 : 0;
  // Control characters in a source must not reach the terminal as commands.
  const shown = lineText.slice(from, from + FRAME_WIDTH).replaceAll(/\p{Cc}/gu, ' ');
  const gutter = ' '.repeat(String(line).length);
  return `  ${line} | ${shown}\n  ${gutter} | ${' '.repeat(Math.max(0, column - 1 - from))}^`;
}

export function formatDiagnostic(diagnostic: Diagnostic, file = diagnostic.file, label = ''): string {
  const place = [file, diagnostic.line, diagnostic.column].filter((part) => part !== undefined).join(':');
  const lines = [`${place && `${place}: `}${label}${diagnostic.message}`, codeFrame(diagnostic)];
  if (diagnostic.remedy) lines.push(diagnostic.remedy.replaceAll(/^/gm, '  '));
  return lines.filter(Boolean).join('\n');
}
