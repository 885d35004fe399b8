// Which files a stylesheet may make public.
import type { Diagnostic, Location } from '../base/diagnostics.js';
import { extensionOf, inPackage, isInside, relativePosix } from '../base/paths.js';
import { isLfsPointer, lfsPointer, MAX_POINTER_BYTES } from '../base/slips.js';
import type { Reader } from '../disk/reader.js';

const IMAGES =
  'apng avif avifs bmp gif heic heif ico jfif jp2 jpe jpeg jpg jxl jxr pjp pjpeg png svg svgz tif tiff wbmp webp xbm';
const FONTS = 'eot otc otf pfr sfnt ttc ttf woff woff2';
const MEDIA = 'aac aif aiff au flac m4a m4v mov mp3 mp4 oga ogg ogv opus vtt wav weba webm';
/** Cursors, colour profiles, and the behaviours and bindings of old browsers. */
const OTHERS = 'ani cur icc icm htc xbl';
const USABLE = new Set([IMAGES, FONTS, MEDIA, OTHERS].flatMap((list) => list.split(' ').map((type) => `.${type}`)));

/** How images and fonts start. It decides for a file whose name has no extension. */
const SIGNATURE = /^(?:\x89PNG|GIF8[79]a|\xff\xd8\xff|RIFF.{4}WEBP|.{4}ftypavif|wOF[F2]|OTTO|<svg\s)/s;

/**
 * Whether a file is of a type that a stylesheet can use, and is not hidden, both by its name and where links lead.
 * A `folder` that the user named as public may itself be a dot folder.
 */
export function mayBeCopied(reader: Reader, file: string, folder?: string): boolean {
  const folders = folder === undefined ? [] : [folder, reader.real(folder)];
  return [file, reader.real(file)].every((each) => {
    const start = folders.find((known) => isInside(known, each));
    if (isDotPath(start === undefined ? reader.name(each) : relativePosix(start, each))) return false;
    const extension = extensionOf(each);
    return extension ? USABLE.has(extension) : SIGNATURE.test(reader.bytes(file).toString('latin1', 0, 12));
  });
}

/** Package managers keep packages in dot folders, so only what lies inside a package counts. */
export function isDotPath(name: string): boolean {
  const own = inPackage(name) ? name.slice(name.lastIndexOf('node_modules/')) : name;
  return own.split('/').some((part) => part.startsWith('.') && part !== '..');
}

/** The warning for a file that may not be copied. `written` is what the stylesheet says. */
export function notCopied(reader: Reader, written: string, file: string, at: Location): Diagnostic {
  const [name, real] = [reader.name(file), reader.name(reader.real(file))];
  return {
    message: `${written} names ${name === real ? name : `a link to ${real}`}, which is never copied: it is a dot file, in a dot folder, or no image, font, cursor or media file. The URL stays as written.`,
    remedy: 'If the file is meant to be public, serve it yourself and use a URL that starts with "/".',
    ...at,
  };
}

export function warnOfPointer(reader: Reader, file: string, at: () => Location): void {
  if (reader.size(file) < MAX_POINTER_BYTES && isLfsPointer(reader.bytes(file).toString()))
    reader.warn(lfsPointer(reader.name(file), at()));
}
