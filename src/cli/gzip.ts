import path from 'node:path';
import { promisify } from 'node:util';
import { gzip, gzipSync } from 'node:zlib';
import type { Output } from '../shared/output/build.js';
import { parseRecord } from '../shared/base/guards.js';
import { tryToKeep } from '../shared/disk/atomic.js';
import { readIfThere } from '../shared/disk/disk.js';

/** Each compression that is under way holds 256 kB, so only large files are compressed side by side. */
const LARGE_BYTES = 128 * 1024;

export async function gzipSize(contents: Buffer): Promise<number> {
  if (contents.length < LARGE_BYTES) return gzipSync(contents, { chunkSize: Math.max(64, contents.length) }).length;
  return (await promisify(gzip)(contents, { chunkSize: contents.length })).length;
}

/** Compressing takes longer than a build with nothing to do, so the last sizes are kept in the cache folder. */
export async function gzipSizesOf(
  cacheDir: string | undefined,
  outputs: readonly Output[],
  contentsOf: (output: Output, index: number) => Buffer | undefined,
): Promise<number[]> {
  const file = cacheDir && path.join(cacheDir, 'gzip-sizes.json');
  const before = (file && readIfThere(file)?.toString()) ?? '';
  const known = parseRecord(before) ?? {};
  const sizes = await Promise.all(
    outputs.map(async (output, index) => {
      const { integrity } = output.manifest;
      const size = known[integrity];
      return [
        integrity,
        typeof size === 'number' ? size : await gzipSize(contentsOf(output, index) ?? Buffer.alloc(0)),
      ] as const;
    }),
  );
  const after = JSON.stringify(Object.fromEntries(sizes));
  if (file && after !== before) tryToKeep(file, after);
  return sizes.map(([, size]) => size);
}
