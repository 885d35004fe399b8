import { readIfThere } from '../shared/disk/disk.js';
import { recall } from '../shared/output/receipt.js';
import type { Invocation } from './arguments.js';
import type { Outcome } from './build.js';
import { gzipSizesOf } from './gzip.js';
import { report } from './report.js';

/** `build` and `run`. While the last run's receipt holds, the code that builds is not even loaded. */
export async function run(invocation: Invocation): Promise<Outcome> {
  const started = performance.now();
  const known = invocation.watch ? undefined : recall(invocation.options);
  if (!known || (invocation.watch ?? known.config.watchMode))
    return (await import('./build.js')).startBuilding(invocation);
  const { config, summary } = known;
  const sizes = (): Promise<number[]> => gzipSizesOf(config.cacheDir, summary.outputs, ({ path }) => readIfThere(path));
  await report(summary, sizes, performance.now() - started, invocation);
  return { status: 0 };
}
