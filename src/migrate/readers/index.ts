import type { ToolReader } from '../project.js';
import { readCodeKit } from './codekit.js';
import { readFolders } from './folders.js';
import { readGulp } from './gulp/index.js';
import { readGrunt } from './grunt/index.js';
import { readMix } from './mix/index.js';
import { readPages } from './pages/index.js';
import { readPrepros } from './prepros.js';
import { readScripts } from './scripts/index.js';
import { readSprockets } from './sprockets/index.js';
import { readBundlerMinifier, readWebCompiler } from './visual-studio.js';

/** A site may use several tools. Those that compile come before those that may take their outputs. */
export const TOOLS: readonly ToolReader[] = [
  readPrepros,
  readCodeKit,
  readWebCompiler,
  readGulp,
  readGrunt,
  readMix,
  readScripts,
  readBundlerMinifier,
  readSprockets,
];

/** For a site with no tool. The first that finds something counts. */
export const FALLBACKS: readonly ToolReader[] = [readPages, readFolders];
