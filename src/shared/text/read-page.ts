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

export function readPage(reader: Reader, file: string, replacements: readonly Replacement[] = []): PageText {
  const page = decodePage(reader.bytes(file), reader.workspace.encoding);
  const text = replaceText(reader, page.text, 'html', replacements);
  if (text !== page.text && decodePage(page.encode(text), reader.workspace.encoding).text !== text)
    fail(
      `"replace" puts a character into ${reader.name(file)} that its encoding does not have.`,
      'Write it as an entity such as &#8364;, or save the page as UTF-8.',
      { file },
    );
  return { ...page, text };
}

/** Unlike a source, a page keeps its encoding, its byte-order mark and its line ends. */
export function decodePage(bytes: Buffer, fallback: string | undefined): PageText {
  const hex = ['efbbbf', 'fffe', 'feff'].find((each) => bytes.toString('hex', 0, 3).startsWith(each)) ?? '';
  const [mark, body] = [bytes.subarray(0, hex.length / 2), bytes.subarray(hex.length / 2)];
  if (mark.length !== 2 && isUtf8(body))
    return { text: body.toString(), encode: (text) => Buffer.concat([mark, Buffer.from(text)]) };
  const encoding = mark.length === 2 ? (hex === 'fffe' ? 'utf-16le' : 'utf-16be') : legacyEncoding(body, fallback);
  return {
    text: iconv().decode(body, encoding, { stripBOM: false }),
    encode: (text) => Buffer.concat([mark, iconv().encode(text, encoding)]),
  };
}

/** The first that gives the same bytes back. Latin-1 always does. */
function legacyEncoding(bytes: Buffer, fallback: string | undefined): string {
  const { encodingExists, encode, decode } = iconv();
  const fits = (name: string | undefined): boolean =>
    name !== undefined &&
    !/^utf/i.test(name) &&
    encodingExists(name) &&
    encode(decode(bytes, name), name).equals(bytes);
  return [declaredEncoding(bytes), fallback, 'windows-1252'].find(fits) ?? 'latin1';
}

/** What a page says of itself, unless that is Unicode. HTML defines this search as one over bytes, ahead of parsing. */
export function declaredEncoding(bytes: Buffer): string | undefined {
  const name = /<meta[^>]+charset\s*=\s*["']?([\w.:-]+)/i.exec(bytes.toString('latin1', 0, 1024))?.[1]?.toLowerCase();
  return name && !name.startsWith('utf') && iconv().encodingExists(name) ? name : undefined;
}
