import path from 'node:path';
import { integrityOf } from '../base/hash.js';
import { step } from '../cache/way.js';
import type { OutputStep } from './bundle.js';
import type { Manifest } from './manifest.js';

export const addManifest: OutputStep = step(
  ({ minimize }) => ({ minimize }),
  (bundle, { minimize }) => {
    const { spec, bytes, files } = bundle;
    const { stablePath, sources, dependencies, assets, origin } = spec;
    const manifest: Manifest = {
      version: 1,
      file: path.basename(files[0]?.path ?? stablePath),
      minimized: minimize,
      sources,
      dependencies,
      assets,
      bytes: bytes.length,
      integrity: integrityOf(bytes),
    };
    const contents = Buffer.from(`${JSON.stringify(manifest, null, 2)}\n`);
    return {
      ...bundle,
      manifest,
      files: [...files, { path: `${stablePath}.json`, contents, role: 'manifest', origin }],
    };
  },
);
