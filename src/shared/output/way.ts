// An output's way from its pieces to its files. They are written once all outputs are made and none clashes.
import { Way } from '../cache/way.js';
import type { Settings } from '../config/settings.js';
import { addAssets } from './assets.js';
import { addBanner } from './banner.js';
import type { Bundle } from './bundle.js';
import { addManifest } from './describe.js';
import { join } from './join.js';
import { name } from './name.js';
import { precompress } from './precompress.js';

export const OUTPUT = new Way<Bundle, Settings, undefined>('output', [
  join,
  addBanner,
  name,
  precompress,
  addManifest,
  addAssets,
]);
