import path from 'node:path';
import { extensionOf } from '../base/paths.js';
import { type Alias, applyAlias, packageCandidates } from '../disk/packages.js';
import type { Reader } from '../disk/reader.js';
import { UNNAMED } from './head.js';
import { endOfHead, type Statement, type Structure } from './structure.js';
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
  const inner = css.name(index, 'function-token') === 'url' ? css.next(index) : index;
  return css.type(inner) === 'string-token' || css.type(inner) === 'url-token' ? css.value(inner) : undefined;
}

export function parseImport(css: Structure, rule: Statement): ImportRule | undefined {
  let index = css.next(rule.first);
  const url = urlAt(css, index);
  if (url === undefined || rule.open !== undefined) return undefined;
  const source = css.between(index, css.endOf(index) + 1);
  const take = (name: string): string | undefined => {
    const at = css.next(css.endOf(index));
    if (css.name(at, 'function-token') !== name && !(name === 'layer' && css.name(at, 'ident-token') === name))
      return undefined;
    // An empty `layer()` is no layer, and a browser reads it as a media query that fails.
    if (css.endOf(at) > at && css.next(at) === css.endOf(at)) return undefined;
    index = at;
    return css.endOf(at) === at ? '' : plainText(css, at + 1, css.endOf(at));
  };
  const layer = take('layer');
  const supports = take('supports');
  const media = plainText(css, css.next(css.endOf(index)), endOfHead(rule));
  return { url, source, layer, supports, media: media || undefined };
}

/** Comments are emptied. The kept ones stay where the import stood. */
function plainText(css: Structure, from: number, to: number): string {
  let text = '';
  for (let index = css.next(from - 1); index < to; index = css.next(index)) {
    const next = css.next(index);
    const isSpaced = css.type(index + 1) === 'whitespace-token' || css.type(next - 1) === 'whitespace-token';
    text += css.raw(index) + (next >= to || next === index + 1 ? '' : isSpaced ? ' ' : '/**/');
  }
  return text;
}

/** The layer that these imports lead into, outermost first, as far as it always exists and has a name. */
export function layerOf(route: readonly Conditions[]): string | undefined {
  if (route.every(({ layer }) => layer === undefined)) return undefined;
  const names: string[] = [];
  for (const { layer, media, supports } of route) {
    if (layer === UNNAMED || media || supports) break;
    if (layer !== undefined) names.push(layer);
  }
  return names.join('.');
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
      source = `url("data:text/css;charset=utf-8,${encodeURIComponent(`@import ${source}${conditionText(conditions)};`)}")`;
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
  const isSheet = (file: string): boolean => reader.isFile(file) && extensionOf(reader.real(file)) === '.css';
  const beside = isRelativeUrl(url) ? findBeside(reader, folders, written) : undefined;
  // Any other file, such as a PHP script that makes CSS, is not the text that a browser would get.
  if (beside) return extensionOf(beside) === '.css' && isSheet(beside) ? beside : undefined;
  if (!isRelativeUrl(url) && !url.startsWith('pkg:')) return undefined;
  const specifier = applyAlias(aliases, written) ?? written.replace(/^(?:~|pkg:)/, '');
  const [from = reader.workspace.base] = folders;
  const candidates = path.isAbsolute(specifier)
    ? [specifier]
    : [path.resolve(from, specifier), ...packageCandidates(reader, specifier, from, ['style', 'main'])];
  return candidates
    .flatMap((file) => (extensionOf(file) === '.css' ? [file] : [`${file}.css`, path.join(file, 'index.css')]))
    .find(isSheet);
}

/** The layers that a top-level `@layer` rule declares. */
export function layersOf(css: Structure, rule: Statement): string[] {
  const names = [''];
  for (let index = css.next(rule.first); index < endOfHead(rule); index = css.next(index))
    names.push(css.type(index) === 'comma-token' ? '' : `${names.pop()}${css.raw(index)}`);
  return names.filter(Boolean);
}
