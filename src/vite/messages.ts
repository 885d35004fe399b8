import { codeFrame, type Diagnostic, formatDiagnostic } from '../shared/diagnostics.js';
import { relativePosix } from '../shared/paths.js';

export interface ViteMessage {
  message: string;
  id?: string;
  loc?: { file: string; line: number; column: number };
  frame?: string;
  stack: string;
  plugin: string;
}

export function describe(diagnostic: Diagnostic, root: string): string {
  return formatDiagnostic(diagnostic, diagnostic.file && relativePosix(root, diagnostic.file));
}

/** Vite reports one error at a time, with its place. The others follow in its message. */
export function toViteError(diagnostics: readonly Diagnostic[], root: string): ViteMessage {
  const [first = { message: 'The build failed.' }, ...others] = diagnostics;
  const { file, line, column = 1, remedy } = first;
  const place = file ? `${[relativePosix(root, file), line].filter(Boolean).join(':')}: ` : '';
  return {
    message: [
      `${place}${first.message}${remedy ? `\n  ${remedy}` : ''}`,
      ...others.map((other) => describe(other, root)),
    ].join('\n\n'),
    id: file,
    loc: file && line ? { file, line, column: column - 1 } : undefined,
    frame: codeFrame(first),
    stack: '',
    plugin: 'rulebundle',
  };
}
