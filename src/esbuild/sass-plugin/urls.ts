// esbuild follows the URLs of the CSS that it is given, and would inline a text file, or whatever a link leads to.
import path from 'node:path';
import { extensionOf } from '../../shared/base/paths.js';
import type { Reader } from '../../shared/disk/reader.js';
import { mayBeCopied, notCopied, warnOfPointer } from '../../shared/styles/public-files.js';
import { Structure } from '../../shared/styles/structure.js';
import { findBeside, isRelativeUrl, splitUrl, urlTokens } from '../../shared/styles/urls.js';
import { applyEdits, type Edit } from '../../shared/text/comments.js';

/** The plugin resolves a URL with this scheme to the rest of it, as external. */
export const AS_WRITTEN = 'rulebundle-as-written:';

/** Keeps esbuild from files that no stylesheet can use. `loaded` are the extensions that the user gave a loader. */
export function guardUrls(reader: Reader, file: string, text: string, loaded: readonly string[]): string {
  if (!/url\(/i.test(text)) return text;
  const css = new Structure(text);
  const edits = css.statements
    .flatMap((each) => (each.parent && each.open === undefined ? urlTokens(css, each) : []))
    .flatMap((index): Edit[] => {
      const url = css.value(index);
      const target = isRelativeUrl(url) ? findBeside(reader, [path.dirname(file)], splitUrl(url)[0]) : undefined;
      const isToken = css.type(index) === 'url-token';
      if (!target || !(isToken || /url\(\s*$/i.test(text.slice(css.start(index - 2), css.start(index))))) return [];
      if (loaded.includes(extensionOf(reader.real(target))) || mayBeCopied(reader, target)) {
        warnOfPointer(reader, target, () => ({ file }));
        return [];
      }
      reader.warn(notCopied(reader, `url(${url})`, target, { file }));
      const quoted = JSON.stringify(AS_WRITTEN + url);
      return [{ start: css.start(index), end: css.start(index + 1), text: isToken ? `url(${quoted})` : quoted }];
    });
  return applyEdits(text, edits);
}
