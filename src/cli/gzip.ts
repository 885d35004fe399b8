import path from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { Build } from '../shared/build.js';
import { parseRecord } from '../shared/guards.js';
import { replaceFile } from '../shared/output/atomic.js';
import { readIfThere } from '../shared/output/leftovers.js';

export async function gzipSize(contents: Buffer): Promise<number> {
  return (await promisify(gzip)(contents, { chunkSize: Math.max(1024, contents.length) })).length;
}

/** Compressing takes longer than a build with nothing to do, so the last sizes are kept in the cache folder. */
export async function gzipSizesOf({ config, outputs }: Build): Promise<number[]> {
  const file = config?.cacheDir && path.join(config.cacheDir, 'gzip-sizes.json');
  const before = (file && readIfThere(file)?.toString()) ?? '';
  const known = parseRecord(before) ?? {};
  const sizes = await Promise.all(
    outputs.map(async ({ manifest: { integrity }, files: [bundle] }) => {
      const size = known[integrity];
      return [
        integrity,
        typeof size === 'number' ? size : await gzipSize(bundle?.contents ?? Buffer.alloc(0)),
      ] as const;
    }),
  );
  const after = JSON.stringify(Object.fromEntries(sizes));
  try {
    if (file && after !== before) replaceFile(file, [Buffer.from(after)]);
  } catch {
    // They are measured again next time.
  }
  return sizes.map(([, size]) => size);
}
