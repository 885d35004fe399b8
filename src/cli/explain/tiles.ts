// Arranges a bundle's shares by folder, with sizes that add up to the bundle's.
import { deflateRawSync, gzipSync } from 'node:zlib';
import { formatSize } from '../size.js';
import { shortPath } from '../terminal.js';
import { groupsOf } from './double.js';
import type { Examined } from './listing.js';
import type { Contents, Share } from './shares.js';
import { type Sizes, sumOf, type Tile } from './tile.js';

const WINDOW_BYTES = 32 * 1024;
const JOINS = '(banner, joins and map comment)';

/** `small` is the bundle minimized. */
export function tileOf({ output, shares, doubles }: Examined, small: Contents | undefined): Tile {
  const [bundle] = output.files;
  const path = shortPath(bundle?.path ?? output.spec.stablePath);
  const total = {
    output: output.manifest.bytes,
    minimized: small?.output.manifest.bytes,
    gzip: gzipSync(bundle?.contents ?? '').length,
  };
  const rest = (bytes: number, all: readonly Share[]): number =>
    Math.max(0, bytes - all.reduce((sum, share) => sum + sizeOf(share), 0));
  const joins = {
    raw: 0,
    output: rest(total.output, shares),
    minimized: small && rest(small.output.manifest.bytes, small.shares),
    gzip: Math.round((total.gzip * rest(total.output, shares)) / (total.output || 1)),
  };
  const files = divide(
    {
      output: total.output - joins.output,
      minimized: small && small.output.manifest.bytes - (joins.minimized ?? 0),
      gzip: total.gzip - joins.gzip,
    },
    shares,
    small?.shares,
    new Set(doubles.flatMap((double) => double.files)),
  );
  const children = [
    ...byFolder(files, ''),
    ...(joins.output || joins.minimized ? [{ name: JOINS, path: JOINS, ...joins }] : []),
  ];
  const notes = doubles.map(({ message, bytes }) => `${message} About ${formatSize(bytes)}.`);
  return { name: path, path, raw: sumOf(files).raw, ...total, children, notes };
}

function sizeOf(share: Share | undefined): number {
  return Buffer.byteLength(share?.code ?? '');
}

function divide(
  total: Omit<Sizes, 'raw'>,
  shares: readonly Share[],
  small: readonly Share[] | undefined,
  doubles: ReadonlySet<string>,
): Tile[] {
  const byFile = new Map(small?.map((share) => [share.file, share]));
  const twins = shares.map(({ file }) => byFile.get(file));
  const output = apportion(total.output, shares.map(sizeOf));
  const minimized = total.minimized === undefined ? [] : apportion(total.minimized, twins.map(sizeOf));
  const gzip = apportion(total.gzip, packedSizes(shares));
  return shares.map(({ file, source, parts }, index) => {
    const path = shortPath(file);
    const sizes = { output: output[index] ?? 0, minimized: minimized[index], gzip: gzip[index] ?? 0 };
    if (parts.length === 0) return { name: path, path, raw: source.length, ...sizes, isDouble: doubles.has(file) };
    const inner = divide(sizes, parts, twins[index]?.parts, doubles);
    return { name: path, path, raw: sumOf(inner).raw, ...sizes, children: byFolder(inner, '') };
  });
}

/** What each adds to a compressed stream, after those before it. Compressed alone, small files would seem too large. */
function packedSizes(shares: readonly Share[]): number[] {
  let before = Buffer.alloc(0);
  return shares.map(({ code }) => {
    if (!code) return 0;
    const bytes = Buffer.from(code);
    const { length } = deflateRawSync(bytes, before.length > 0 ? { dictionary: before } : {});
    before = Buffer.concat([before, bytes]).subarray(-WINDOW_BYTES);
    return length;
  });
}

/** Whole numbers in the ratio of `weights` that add up to `total`. */
function apportion(total: number, weights: readonly number[]): number[] {
  const scale = total / (weights.reduce((sum, weight) => sum + weight, 0) || 1);
  let sum = 0;
  return weights.map((weight) => -Math.round(sum * scale) + Math.round((sum += weight) * scale));
}

/** A folder with one thing in it gets no tile of its own. */
function byFolder(files: readonly Tile[], parent: string): Tile[] {
  const stepOf = ({ path }: Tile): string => path.slice(0, path.indexOf('/', parent.length) + 1) || path;
  return groupsOf(files, stepOf).flatMap((group) => {
    const path = group.map(stepOf)[0] ?? '';
    if (!path.endsWith('/')) return group.map((file) => ({ ...file, name: path.slice(parent.length) }));
    const name = path.slice(parent.length);
    const children = byFolder(group, path);
    return children.length === 1
      ? children.map((only) => ({ ...only, name: name + only.name }))
      : { name, path, ...sumOf(children), children };
  });
}
