import { isString } from '../base/guards.js';
import { remapping } from '../base/libraries.js';

/** A source map whose sources are workspace names. */
export interface PieceMap {
  readonly mappings: string;
  readonly names: readonly string[];
  readonly sources: readonly string[];
  readonly sourcesContent: readonly (string | null)[];
}

/** Sources go by number while maps are composed, because remapping reads names as URLs. */
export function numberedMap(
  { mappings, names }: Pick<PieceMap, 'mappings' | 'names'>,
  sources: string[],
): { version: 3; mappings: string; names: string[]; sources: string[] } {
  return { version: 3, mappings, names: [...names], sources };
}

/** Leads a map further, through the maps that some of its sources have. */
export function throughMaps(map: PieceMap, own: readonly (PieceMap | undefined)[]): PieceMap {
  if (!own.some(Boolean)) return map;
  const names = [...map.sources];
  const contents = [...map.sourcesContent];
  const top = numberedMap(
    map,
    names.map((_, index) => String(index)),
  );
  const result = remapping()(top, (index, { depth }) => {
    const inner = depth === 1 ? own[Number(index)] : undefined;
    if (!inner) return null;
    contents.push(...inner.sourcesContent);
    return numberedMap(
      inner,
      inner.sources.map((name) => String(names.push(name) - 1)),
    );
  });
  return {
    mappings: isString(result.mappings) ? result.mappings : '',
    names: result.names,
    sources: result.sources.map((index) => names[Number(index)] ?? ''),
    sourcesContent: result.sources.map((index) => contents[Number(index)] || null),
  };
}

/** The same for one source, by its name. */
export function throughMapOf(map: PieceMap, name: string, inner: PieceMap | undefined): PieceMap {
  return throughMaps(
    map,
    map.sources.map((source) => (source === name ? inner : undefined)),
  );
}
