import type { SassSettings } from '../config/sass-settings.js';
import type { Edit } from '../text/comments.js';
import { tokenize } from '../text/css-tokens.js';
import type { Draft } from '../text/draft.js';

/** Changes Sass's two spaces per level into the indentation that the settings ask for. */
export function reindent(draft: Draft, { indent }: Pick<SassSettings, 'indent'>): Draft {
  if (indent === '  ') return draft;
  const edits = tokenize(draft.code).flatMap(({ type, raw, end }): Edit[] => {
    const width = type === 'whitespace-token' && raw.includes('\n') ? raw.length - raw.lastIndexOf('\n') - 1 : 0;
    return width > 0 ? [{ start: end - width, end, text: indent.repeat(width >> 1) + ' '.repeat(width & 1) }] : [];
  });
  return draft.edit(edits);
}

export function withLinefeed(css: string, { linefeed }: Pick<SassSettings, 'linefeed'>): string {
  return linefeed === '\n' ? css : css.replaceAll(/\r?\n/g, linefeed);
}
