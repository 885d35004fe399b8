import type { Driver } from './box.js';

/** By the name that a `Job` gives. */
export const DRIVERS: Readonly<Record<string, Driver>> = {};
