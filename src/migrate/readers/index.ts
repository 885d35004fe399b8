import type { ToolReader } from '../project.js';
import { readGulp } from './gulp/index.js';
import { readGrunt } from './grunt/index.js';
import { readMix } from './mix/index.js';

/** A site may use several tools. Those that compile come before those that may take their outputs. */
export const TOOLS: readonly ToolReader[] = [readGulp, readGrunt, readMix];

/** For a site with no tool. The first that finds something counts. */
export const FALLBACKS: readonly ToolReader[] = [];
