import { codeFrame, type Diagnostic, formatDiagnostic } from '../shared/base/diagnostics.js';
import { relativePosix } from '../shared/base/paths.js';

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

/** Vite reports one error at a time, and shows its frame below its message. Several come as one message, each with its own frame. */
export function toViteError(diagnostics: readonly Diagnostic[], root: string): ViteMessage {
  const [first = { message: 'The build failed.' }, ...others] = diagnostics;
  const { file, line, column = 1 } = first;
  const shown = others.length > 0 ? diagnostics : [{ ...first, column: undefined, lineText: undefined }];
  return {
    message: shown.map((each) => describe(each, root)).join('\n\n'),
    id: file,
    loc: file && line ? { file, line, column: column - 1 } : undefined,
    frame: others.length > 0 ? undefined : codeFrame(first),
    stack: '',
    plugin: 'rulebundle',
  };
}
