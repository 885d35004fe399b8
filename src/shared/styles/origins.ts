// Leads from an offset in a text that was made of several sheets back to the sheet that wrote it.
import { countLeading } from '../base/lines.js';
import type { Edit } from '../text/comments.js';
import type { Mapped } from '../text/draft.js';
import type { Sheet } from './sheet.js';

export type Author = Omit<Sheet, 'draft'>;
export type Origin = readonly [author: Author, offset: number];

/** A stretch of a flattened sheet. */
export interface Part extends Mapped {
  readonly origin?: (offset: number) => Origin;
}

/** The last item that starts at or before an offset, in a list that is sorted by `start`. */
export function itemAt<T extends { readonly start: number }>(items: readonly T[], offset: number): T | undefined {
  return items[countLeading(items, ({ start }) => start <= offset) - 1];
}

/** Gives the place that an offset had before some edits. */
export function beforeEdits(edits: readonly Edit[]): (offset: number) => number {
  let shift = 0;
  const moved = edits
    .toSorted((a, b) => a.start - b.start || a.end - b.end)
    .map((edit) => {
      const start = edit.start + shift;
      shift += edit.text.length - (edit.end - edit.start);
      return { start, end: start + edit.text.length, edit };
    });
  return (offset) => {
    const last = itemAt(moved, offset);
    if (!last) return offset;
    return offset < last.end ? last.edit.start : last.edit.end + offset - last.end;
  };
}

/** For the parts as `concatenate` joins them. */
export function originsOf(parts: readonly Part[], entry: Author): (offset: number) => Origin {
  let end = 0;
  const placed = parts.map(({ code, origin }) => {
    const start = end;
    end += code.length + Number(code !== '' && !code.endsWith('\n'));
    return { start, origin };
  });
  return (offset) => {
    const part = itemAt(placed, offset);
    return part?.origin?.(offset - part.start) ?? [entry, 0];
  };
}

/** Answers a sheet's questions by asking the author of each place. */
export function askingAuthors(origin: (offset: number) => Origin): Required<Omit<Author, 'file' | 'finalUrls'>> {
  const ask = <T>(offset: number, question: (...found: Origin) => T): T => question(...origin(offset));
  return {
    locate: (offset) => ask(offset, (author, at) => author.locate(at)),
    folders: (offset) => ask(offset, (author, at) => author.folders(at)),
    writers: (offset, url) => ask(offset, (author, at) => author.writers?.(at, url) ?? []),
    sheetAt: (offset) => ask(offset, (author, at) => author.sheetAt?.(at) ?? author.file),
  };
}
