import { isUtf8 } from 'node:buffer';
import { step } from '../cache/way.js';
import { KeptComments } from '../text/kept-comments.js';
import { readSheet, type StyleStep } from './sheet.js';

export const readCss: StyleStep = step(
  ({ sourcemap, keepLicenses, alone, minimize, postcss, autoprefix }) => ({
    wantsMap: !!sourcemap,
    keepLicenses,
    mayCopy: alone && !minimize && !postcss && !autoprefix,
  }),
  (style, { wantsMap, keepLicenses, mayCopy }, reader) => ({
    ...style,
    ...readSheet(reader, style.file, wantsMap),
    kept: new KeptComments(keepLicenses),
    verbatim: mayCopy && isPlainUtf8(reader.bytes(style.file)),
  }),
);

/** Whether the bytes say the same when they are written again as UTF-8 without a mark. */
function isPlainUtf8(bytes: Buffer): boolean {
  return isUtf8(bytes) && !/^(?:\xef\xbb\xbf|@charset (?!"utf-8"))/i.test(bytes.toString('latin1', 0, 20));
}
