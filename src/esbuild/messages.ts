import type { PartialMessage } from 'esbuild';
import type { Diagnostic } from '../shared/base/diagnostics.js';

export function toMessages(diagnostics: readonly Diagnostic[]): PartialMessage[] {
  return diagnostics.map(({ message, remedy, file, line = 1, column = 1, lineText = '' }) => ({
    text: message,
    // esbuild counts columns in bytes, from 0.
    location:
      file === undefined
        ? null
        : { file, line, column: lineText ? Buffer.byteLength(lineText.slice(0, column - 1)) : column - 1, lineText },
    notes: remedy ? [{ text: remedy }] : [],
  }));
}
