import type { ToolReader } from '../project.js';

/** A site may use several tools. Those that compile come before those that may take their outputs. */
export const TOOLS: readonly ToolReader[] = [];

/** For a site with no tool. The first that finds something counts. */
export const FALLBACKS: readonly ToolReader[] = [];
