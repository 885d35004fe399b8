import type { Message } from 'esbuild';
import { BuildError, type Diagnostic, type Location } from '../base/diagnostics.js';
import { isRecord } from '../base/guards.js';

/** Turns the place that esbuild names into one in the user's files. The column is in UTF-16 units, from 1. */
export type Locator = (file: string, line: number, column: number, lineText: string) => Location;

export function fromEsbuild(
  { text, location, notes }: Message,
  locator: Locator,
  remedy = 'Correct the code at this place.',
): Diagnostic {
  const place = (at: Message['location']): Location =>
    at
      ? locator(at.file, at.line, Buffer.from(at.lineText).toString('utf8', 0, at.column).length + 1, at.lineText)
      : {};
  const [note] = notes.filter((each) => each.location);
  const other = place(note?.location ?? null);
  return {
    message: text,
    remedy: note && other.file ? `${note.text.replace(/(?: here)?:$/, '')}: ${other.file}:${other.line}.` : remedy,
    ...place(location),
  };
}

/** Awaits an esbuild call, and throws its errors as diagnostics. */
export async function checked<T>(call: Promise<T>, translate: (message: Message) => Diagnostic): Promise<T> {
  try {
    return await call;
  } catch (error) {
    if (!isRecord(error) || !Array.isArray(error.errors)) throw error;
    throw new BuildError(
      error.errors.flatMap((message: Message) =>
        message.detail instanceof BuildError ? message.detail.errors : translate(message),
      ),
    );
  }
}
