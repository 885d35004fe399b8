import { isUtf8 } from 'node:buffer';
import { fail } from '../base/diagnostics.js';
import { iconv } from '../base/libraries.js';
import type { Reader } from '../disk/reader.js';
import { type Replacement, replaceText } from './replace.js';

export interface PageText {
  readonly text: string;
  /** Gives the file's own bytes for its own text. */
  encode(text: string): Buffer;
}

/** Unlike a source, a page keeps its encoding, its byte-order mark and its line ends. */
export function readPage(reader: Reader, file: string, replacements: readonly Replacement[]): PageText {
  const bytes = reader.bytes(file);
  const mark = ['efbbbf', 'fffe', 'feff'].find((hex) => bytes.toString('hex', 0, 3).startsWith(hex)) ?? '';
  const skipped = mark.length / 2;
  const body = bytes.subarray(skipped);
  const encoding =
    skipped === 2
      ? bytes[0] === 0xff
        ? 'utf-16le'
        : 'utf-16be'
      : isUtf8(body)
        ? 'utf8'
        : legacyEncoding(reader, body);
  const decode = (data: Buffer): string =>
    encoding === 'utf8' ? data.toString() : iconv().decode(data, encoding, { stripBOM: false });
  const encode = (text: string): Buffer => (encoding === 'utf8' ? Buffer.from(text) : iconv().encode(text, encoding));
  const written = decode(body);
  const text = replaceText(reader, written, 'html', replacements);
  if (text !== written && decode(encode(text)) !== text)
    fail(
      `"replace" puts a character into ${reader.name(file)} that its encoding, ${encoding}, does not have.`,
      'Write it as an entity such as &#8364;, or save the page as UTF-8.',
      { file },
    );
  return { text, encode: (changed) => Buffer.concat([bytes.subarray(0, skipped), encode(changed)]) };
}

/** The first that gives the same bytes back. Latin-1 always does. */
function legacyEncoding(reader: Reader, bytes: Buffer): string {
  // HTML defines the search for a charset as one over bytes, ahead of parsing.
  const declared = /<meta[^>]+charset\s*=\s*["']?([\w.:-]+)/i.exec(bytes.toString('latin1', 0, 1024))?.[1];
  const { encodingExists, encode, decode } = iconv();
  const fits = (name: string | undefined): boolean =>
    name !== undefined &&
    !/^utf/i.test(name) &&
    encodingExists(name) &&
    encode(decode(bytes, name), name).equals(bytes);
  return [declared, reader.workspace.encoding, 'windows-1252'].find(fits) ?? 'latin1';
}
