import { v8 } from '../shared/base/libraries.js';

/**
 * A build is over before most of V8's optimizing pays, and that work takes a third of two cores from it. So it is asked
 * to optimize less. Only the CLI does this, since a host's process is not ours.
 */
export function tuneEngine(): void {
  v8().setFlagsFromString('--no-turbo-inlining');
  // Later versions of V8 do not have this flag.
  if (process.versions.v8.startsWith('11.')) v8().setFlagsFromString('--interrupt-budget=1500000');
}
