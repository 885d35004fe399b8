// The data that the page is handed. It imports nothing, since the page's script shares it.

export interface Sizes {
  readonly raw: number;
  readonly output: number;
  /** Missing if it could not be measured. */
  readonly minimized?: number;
  readonly gzip: number;
}

/** A bundle, a folder or a file. */
export interface Tile extends Sizes {
  /** From its parent. */
  readonly name: string;
  readonly path: string;
  readonly isDouble?: boolean;
  readonly children?: readonly Tile[];
  /** For a bundle: what is in it twice. */
  readonly notes?: readonly string[];
}

export function sumOf(tiles: readonly Sizes[]): Sizes {
  const sum = (key: keyof Sizes): number => tiles.reduce((total, tile) => total + (tile[key] ?? 0), 0);
  const isMeasured = tiles.every(({ minimized }) => minimized !== undefined);
  return {
    raw: sum('raw'),
    output: sum('output'),
    minimized: isMeasured ? sum('minimized') : undefined,
    gzip: sum('gzip'),
  };
}
