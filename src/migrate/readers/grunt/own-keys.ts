// Some plugins name their files in keys of their own.
import path from 'node:path';
import { recordOf } from '../../plugins/arguments.js';
import { withCompassFiles } from './compass.js';
import { isPlain } from './config.js';
import { firstText, type Mapping, textsIn } from './files.js';
import type { Run } from './tasks.js';

function entriesOf({ entry, output, context }: Mapping): Mapping[] {
  const { path: folder, filename } = recordOf(output);
  return Object.entries(isPlain(entry) ? entry : { main: entry }).flatMap(([name, src]) => {
    const dest = path.join(firstText(folder) ?? '.', (firstText(filename) ?? '[name].js').replaceAll('[name]', name));
    return textsIn(src).length > 0 && !dest.includes('[') ? [{ src, dest, cwd: context }] : [];
  });
}

/** The same run with ordinary mappings. */
export function withFiles(run: Run): Run {
  const { task, mappings } = run;
  const changed = (more: Partial<Run>): Run => ({ ...run, ...more });
  if (task === 'compass') return withCompassFiles(run);
  // It always works in place, and its manual writes `files: { src }`, where any other task would see a destination.
  if (task === 'usebanner')
    return changed({ mappings: mappings.map((each) => ({ ...each, expand: false, dest: undefined })) });
  if (task === 'purifycss') return changed({ mappings: mappings.map((each) => ({ ...each, src: each.css })) });
  if (task === 'ts')
    return changed({ mappings: mappings.map((each) => ({ ...each, dest: each.dest ?? each.out ?? each.outDir })) });
  const options = { ...run.options, ...recordOf(run.data) };
  // grunt-text-replace has its settings beside its files.
  if (task === 'replace' && options.replacements) return changed({ options });
  return changed(task === 'webpack' ? { options, mappings: entriesOf(options) } : {});
}
