import { isAscii, isUtf8 } from 'node:buffer';
import { BuildError, fail, locate } from '../base/diagnostics.js';
import { iconv } from '../base/libraries.js';
import { isLfsPointer, lfsPointer } from '../base/slips.js';
import type { Reader } from './reader.js';

const MARKS: readonly (readonly [hex: string, encoding: string])[] = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];

/** A file's text, without a byte-order mark. Lone carriage returns become line feeds, so that all tools count lines alike. */
export function decode(reader: Reader, file: string): string {
  return decodeSource(reader, file).text;
}

/** The text as `decode` gives it, and whether the bytes were anything but UTF-8 without a byte-order mark. */
export function decodeSource(reader: Reader, file: string): { text: string; isTranscoded: boolean } {
  const bytes = reader.bytes(file);
  const text = decodeBytes(reader, file, bytes).replace(/^\uFEFF+/, '');
  if (isLfsPointer(text)) throw new BuildError([lfsPointer(reader.name(file), { file, line: 1, column: 1 })]);
  return {
    text: text.includes('\r') ? text.replaceAll(/\r(?!\n)/g, '\n') : text,
    isTranscoded: bytes.toString('hex', 0, 3) === 'efbbbf' || !isUtf8(bytes),
  };
}

function decodeBytes(reader: Reader, file: string, bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 4);
  const marked = MARKS.find(([mark]) => start.startsWith(mark));
  if (marked) return iconv().decode(bytes, marked[1]);
  if (/^(?:(?!00)..00){2}|^(?:00(?!00)..){2}/.test(start)) {
    fail(`${reader.name(file)} looks like UTF-16 without a byte-order mark.`, 'Save it as UTF-8.', {
      file,
      line: 1,
      column: 1,
    });
  }
  if (isAscii(bytes)) return bytes.toString('latin1');
  if (start.startsWith('efbbbf') || isUtf8(bytes)) return bytes.toString('utf8');

  // CSS defines @charset as a byte pattern at the very start, not as syntax.
  const declared = /^@charset ["']([\w.:-]+)["']/.exec(bytes.toString('latin1', 0, 128))?.[1];
  const usable = declared && !/^utf/i.test(declared) && iconv().encodingExists(declared) ? declared : undefined;
  const encoding = usable ?? reader.workspace.encoding;
  // Browsers read Latin-1 and ASCII as Windows-1252.
  if (encoding)
    return iconv().decode(
      bytes,
      /^(?:iso-?8859-1|latin-?1|(?:us-)?ascii)$/i.test(encoding) ? 'windows-1252' : encoding,
    );

  const text = iconv().decode(bytes, 'windows-1252');
  reader.warn({
    message: `${reader.name(file)} is not UTF-8, so it was read as Windows-1252.`,
    remedy: 'Save it as UTF-8, or set options.encoding.',
    ...locate(
      file,
      text,
      bytes.findIndex((byte) => byte > 0x7f),
    ),
    // The line may be one that is to be removed.
    ...(/#bundler remove/i.test(text) && { lineText: undefined }),
  });
  return text;
}
