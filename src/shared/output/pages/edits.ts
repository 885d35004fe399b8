// The changes to a page's text. A name goes in percent-encoded, so it can end no attribute.
import path from 'node:path';
import { integrityOf } from '../../base/hash.js';
import { encodePath } from '../../base/paths.js';
import type { LocalTag } from '../../plan/pages/runs.js';
import type { Block, SiteTag } from '../../plan/pages/survey.js';
import type { Edit, Span } from '../../text/comments.js';
import type { OutputFile } from '../bundle.js';

function removal({ start, end }: Span): Edit {
  return { start, end, text: '' };
}

/** The way from a page to a path below `out`, in the manner of the tag that it replaces. */
export function urlOf(prefix: string, folder: string, target: string): string {
  return prefix ? prefix + encodePath(target.slice(1)) : encodePath(path.posix.relative(folder, target));
}

/** The first tag loads the bundle, and the others go. */
export function runEdits([first, ...rest]: readonly LocalTag[], url: string): Edit[] {
  return first ? [{ ...first.value, text: url }, ...rest.map(removal)] : [];
}

/** For a tag that stays: `written` replaces its URL up to the query. */
export function tagEdits({ value, pathLength, integrity, where }: SiteTag, file: OutputFile, written?: string): Edit[] {
  if (where === 'written') return [];
  return [
    ...(written === undefined ? [] : [{ start: value.start, end: value.start + pathLength, text: written }]),
    ...(integrity && file.role === 'bundle' ? [{ ...integrity, text: integrityOf(file.contents) }] : []),
  ];
}

/** A URL as written, with the hash that its file has got. */
export function withHash(url: string, file: OutputFile): string {
  const folder = url.replace(/[?#].*/s, '').replace(/[^/]*$/, '');
  return escapeAttribute(folder) + encodePath(path.basename(file.path));
}

function escapeAttribute(text: string): string {
  return text.replaceAll(/["'&<>\s]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** `url` is missing for a block with no files. Conditional comments around its tags stay. */
export function blockEdits({ type, open, close, comments }: Block, tags: readonly LocalTag[], url?: string): Edit[] {
  if (type === 'remove') return [removal({ start: open.start, end: close.end })];
  const [first, ...rest] = tags;
  const gone = [open, close, ...comments, ...rest].map(removal);
  if (!first || url === undefined) return gone;
  const shared = ['defer', 'async', 'nomodule', 'media'].flatMap((name) => {
    const value = first.attributes[name];
    if (value === undefined || rest.some(({ attributes }) => attributes[name] !== value)) return [];
    return name === 'media' ? ` media="${value.replaceAll('&', '&amp;').replaceAll('"', '&quot;')}"` : ` ${name}`;
  });
  const attributes = open.attributes ? ` ${open.attributes}` : shared.join('');
  const address = url + (/[?#].*/s.exec(open.name ?? '')?.[0].replaceAll('"', '&quot;') ?? '');
  const text =
    type === 'js'
      ? `<script src="${address}"${attributes}></script>`
      : `<link rel="stylesheet" href="${address}"${attributes}>`;
  return [...gone, { start: first.start, end: first.end, text }];
}
