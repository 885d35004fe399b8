import { driveGulp } from '../../readers/gulp/child/driver.js';
import { driveGrunt } from '../../readers/grunt/driver.js';
import { driveElixir, driveMix } from '../../readers/mix/driver.js';
import type { Driver } from './box.js';

/** By the name that a `Job` gives. */
export const DRIVERS: Readonly<Record<string, Driver>> = {
  gulp: driveGulp,
  grunt: driveGrunt,
  mix: driveMix,
  elixir: driveElixir,
};
