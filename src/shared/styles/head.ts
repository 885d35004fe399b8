// Imports that cannot be inlined must stand at the top of a bundle. This is what goes there, and what that changes.
import type { Diagnostic, Location } from '../base/diagnostics.js';

/** The name of a layer, or `UNNAMED`, or nothing for what is in no layer. */
type Layer = string | undefined;

/** A layer that cannot be listed at the top: it has no name, or exists only under a condition. */
export const UNNAMED = '';

/** What a bundle's top needs to know of a piece, in source order. */
export type HeadItem =
  | { readonly type: 'namespace'; readonly text: string }
  /** A layer is declared. */
  | { readonly type: 'layer'; readonly layer: string }
  /** Rules that stay in their place. */
  | { readonly type: 'rules'; readonly layer: Layer }
  | HoistedImport;

interface HoistedImport {
  readonly type: 'import';
  readonly text: string;
  readonly url: string;
  readonly layer: Layer;
  /** Its file is a workspace name. Missing if the import has a warning already. */
  readonly at?: Location & { readonly file: string };
}

/** Their sheets declare fonts, so their place among other rules does not matter. */
const FONT_SERVICES = new Set([
  'api.fontshare.com',
  'cloud.typography.com',
  'fast.fonts.net',
  'fonts.bunny.net',
  'fonts.cdnfonts.com',
  'fonts.googleapis.com',
  'hello.myfonts.net',
  'p.typekit.net',
  'use.typekit.net',
]);

/** The rules for the top of a bundle. */
export function topOf(head: readonly HeadItem[]): string[] {
  const layers = new Set(
    head
      .slice(0, endOfListed(head))
      .flatMap((item) => (item.type === 'layer' || item.type === 'import' ? item.layer || [] : [])),
  );
  const imports = head.flatMap((item) => (item.type === 'import' ? item.text : []));
  return [
    ...(layers.size > 0 ? [`@layer ${[...layers].join(',')};`] : []),
    // Of two equal imports the later one decides.
    ...[...new Set(imports.toReversed())].toReversed(),
    ...new Set(head.flatMap((item) => (item.type === 'namespace' ? item.text : []))),
  ];
}

/** An import would declare its layers too early, so those before it are listed first, as far as they have names. */
function endOfListed(head: readonly HeadItem[]): number {
  const unnamed = head.findIndex((item) => item.type === 'import' && item.layer === UNNAMED);
  return unnamed === -1 ? head.findLastIndex(({ type }) => type === 'import') + 1 : unnamed;
}

/** Warns of each import that moves ahead of rules which it could otherwise have overridden. */
export function orderWarnings(head: readonly HeadItem[]): Diagnostic[] {
  const listed = endOfListed(head);
  const passed = new Set<Layer>();
  return head.flatMap((item, index): Diagnostic[] => {
    if (item.type === 'rules') passed.add(outermost(item.layer));
    if (item.type === 'layer' && index > listed) passed.add(UNNAMED);
    if (item.type !== 'import' || !item.at || isFontService(item.url)) return [];
    const { layer, url, at } = item;
    const matters = layer === undefined ? passed.size > 0 : passed.has(UNNAMED) || passed.has(outermost(layer));
    if (!matters) return [];
    return [
      {
        kind: 'import-order',
        message: `The @import of "${url}" in ${at.file} moved to the top of the bundle, so the order changed: the rules that came before it now come after it.`,
        remedy:
          'Put the @import first in the first file, load that sheet with a <link> of its own, or import a local copy.',
        ...at,
      },
    ];
  });
}

function outermost(layer: Layer): Layer {
  return layer?.split('.', 1)[0];
}

function isFontService(url: string): boolean {
  const absolute = url.startsWith('//') ? `https:${url}` : url;
  return URL.canParse(absolute) && FONT_SERVICES.has(new URL(absolute).hostname);
}
