import path from 'node:path';
import { extensionOf } from '../base/paths.js';
import { isFunction } from '../text/css-tokens.js';
import { type Alias, applyAlias, packageCandidates } from '../disk/packages.js';
import type { Reader } from '../disk/reader.js';
import type { Statement, Structure } from './structure.js';
import { findBeside, isRelativeUrl, splitUrl } from './urls.js';

export interface Conditions {
  /** Empty for an anonymous layer. */
  readonly layer?: string;
  readonly supports?: string;
  readonly media?: string;
}

export interface ImportRule extends Conditions {
  readonly url: string;
  /** The string or `url()` as written. */
  readonly source: string;
}

/** Reads a URL in any of its three spellings. */
export function urlAt(css: Structure, index: number): string | undefined {
  const token = css.at(isFunction(css.at(index), 'url') ? css.next(index) : index);
  return token.type === 'string-token' || token.type === 'url-token' ? token.value : undefined;
}

export function parseImport(css: Structure, { first, last, open, complete }: Statement): ImportRule | undefined {
  let index = css.next(first);
  const url = urlAt(css, index);
  if (url === undefined || open !== undefined) return undefined;
  const source = css.between(index, css.endOf(index) + 1);
  const take = (name: string): string | undefined => {
    const at = css.next(css.endOf(index));
    if (
      !isFunction(css.at(at), name) &&
      !(name === 'layer' && css.at(at).type === 'ident-token' && css.at(at).value.toLowerCase() === name)
    )
      return undefined;
    index = at;
    return css.endOf(at) === at ? '' : css.between(at + 1, css.endOf(at)).trim();
  };
  const layer = take('layer');
  const supports = take('supports');
  const media = css.between(css.next(css.endOf(index)), complete ? last : last + 1).trim();
  return { url, source, layer, supports, media: media || undefined };
}

/** The at-rules that stand in for the conditions, outermost first. A layer is only declared if the others hold. */
export function wrappersOf({ layer, supports, media }: Conditions): string[] {
  return [
    media && `@media ${media} {`,
    supports && `@supports (${supports}) {`,
    layer === undefined ? '' : `@layer ${layer} {`,
  ].filter((text): text is string => Boolean(text));
}

function conditionText({ layer, supports, media }: Conditions): string {
  return [
    layer === undefined ? '' : layer ? ` layer(${layer})` : ' layer',
    supports ? ` supports(${supports})` : '',
    media ? ` ${media}` : '',
  ].join('');
}

/** An import for the top of the bundle, under the conditions of the imports that led to it, outermost first. */
export function hoistedImport(rule: ImportRule, outer: readonly Conditions[]): string {
  let { source } = rule;
  let conditions: Conditions = rule;
  for (const next of outer.toReversed()) {
    const { layer, supports, media } = conditions;
    if ((media && next.media) || (layer !== undefined && next.layer !== undefined && !(layer && next.layer))) {
      // Two media lists, or an anonymous layer and another, have no joint form. A sheet in between keeps both.
      source = `url("data:text/css,${encodeURIComponent(`@import ${source}${conditionText(conditions)};`)}")`;
      conditions = next;
    } else {
      conditions = {
        layer: layer && next.layer ? `${next.layer}.${layer}` : (layer ?? next.layer),
        supports: supports && next.supports ? `(${next.supports}) and (${supports})` : (supports ?? next.supports),
        media: media ?? next.media,
      };
    }
  }
  return `@import ${source}${conditionText(conditions)};`;
}

/** Beside the writer, as in a browser; then through an alias; then in a package. */
export function resolveSheet(
  reader: Reader,
  aliases: readonly Alias[],
  folders: readonly string[],
  url: string,
): string | undefined {
  const [written] = splitUrl(url);
  const beside = isRelativeUrl(url) ? findBeside(reader, folders, written) : undefined;
  // Any other file, such as a PHP script that makes CSS, is not the text that a browser would get.
  if (beside) return extensionOf(beside) === '.css' ? beside : undefined;
  if (!isRelativeUrl(url) && !url.startsWith('pkg:')) return undefined;
  const specifier = applyAlias(aliases, written) ?? written.replace(/^(?:~|pkg:)/, '');
  const [from = reader.workspace.base] = folders;
  const candidates = path.isAbsolute(specifier)
    ? [specifier]
    : [path.resolve(from, specifier), ...packageCandidates(reader, specifier, from, ['style', 'main'])];
  return candidates
    .flatMap((file) => (extensionOf(file) === '.css' ? [file] : [`${file}.css`, path.join(file, 'index.css')]))
    .find((file) => reader.isFile(file));
}

/** The layers that a top-level `@layer` rule declares. */
export function layersOf(css: Structure, { first, open, last, complete }: Statement): string[] {
  const tokens = css.tokens.slice(first + 1, open ?? (complete ? last : last + 1));
  const text = tokens
    .filter(({ type }) => type !== 'comment' && type !== 'whitespace-token')
    .map(({ type, raw }) => (type === 'comma-token' ? '\0' : raw));
  return text.join('').split('\0').filter(Boolean);
}
