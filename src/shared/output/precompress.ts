import { promisify } from 'node:util';
import { ownRequire } from '../base/libraries.js';
import { step } from '../cache/way.js';
import type { OutputFile, OutputStep } from './bundle.js';

function zlib(): typeof import('node:zlib') {
  return ownRequire('node:zlib');
}

/** Where a gzip header names the system that made it. */
const SYSTEM_BYTE = 9;

export const precompress: OutputStep = step(
  ({ precompress: formats }) => formats.length > 0 && [...new Set(formats)],
  async (bundle, formats) => {
    const { bytes, files, spec } = bundle;
    const packed = formats.map(async (format): Promise<OutputFile> => ({
      path: `${files[0]?.path}.${format === 'gzip' ? 'gz' : 'br'}`,
      contents:
        format === 'gzip'
          ? (await promisify(zlib().gzip)(bytes, { level: 9 })).fill(255, SYSTEM_BYTE, SYSTEM_BYTE + 1)
          : await promisify(zlib().brotliCompress)(bytes),
      role: 'packed',
      origin: spec.origin,
    }));
    return { ...bundle, files: [...files, ...(await Promise.all(packed))] };
  },
);

/** Nothing if the file is damaged. */
export function unpacked(file: string, bytes: Buffer): Buffer | undefined {
  try {
    return file.endsWith('.gz') ? zlib().gunzipSync(bytes) : zlib().brotliDecompressSync(bytes);
  } catch {
    return undefined;
  }
}
