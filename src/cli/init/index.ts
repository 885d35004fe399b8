import fs from 'node:fs';
import path from 'node:path';
import { Bundler } from '../../shared/bundler.js';
import { CONFIG_NAME } from '../../shared/config/find.js';
import { messageOf } from '../../shared/base/diagnostics.js';
import { isString } from '../../shared/base/guards.js';
import type { Options } from '../../shared/config/options.js';
import { ancestors, realPath, relativePosix, resolveTyped } from '../../shared/base/paths.js';
import { Disk } from '../../shared/disk/disk.js';
import { Reader } from '../../shared/disk/reader.js';
import { Workspace } from '../../shared/disk/workspace.js';
import type { Invocation } from '../arguments.js';
import { printDiagnostics } from '../report.js';
import { print, printable, shortPath } from '../terminal.js';
import { propose } from './propose.js';
import { survey } from './survey.js';

export async function init({ options: { config: named }, json, quiet }: Invocation): Promise<number> {
  const file = resolveTyped(realPath(process.cwd()), isString(named) ? named : CONFIG_NAME);
  const root = path.dirname(file);
  const refuse = (message: string, remedy: string): number => {
    if (json) print(JSON.stringify({ errors: [{ message, remedy }], warnings: [] }));
    else printDiagnostics({ errors: [{ message, remedy }], warnings: [] }, quiet);
    return 1;
  };
  if (fs.existsSync(file))
    return refuse(`${shortPath(file)} already exists, and init never overwrites.`, 'Edit it, or delete it first.');

  const found = survey(new Reader(new Workspace(new Disk(), root)), root);
  // One bundler tries every candidate, so that its compilers start once.
  const options: Options = { root, cache: false };
  const bundler = new Bundler(options);
  const { config, leftOut } = await propose(root, found, (candidate) => {
    options.config = candidate;
    return bundler.build();
  });
  await bundler.dispose();

  const installed =
    ancestors(root)
      .map((folder) => path.join(folder, 'node_modules/rulebundle'))
      .find((folder) => fs.existsSync(folder)) ?? path.join(root, 'node_modules/rulebundle');
  const schema = relativePosix(root, path.join(installed, 'dist/schema.json'));
  const text = { $schema: schema.startsWith('.') ? schema : `./${schema}`, ...config };
  try {
    fs.writeFileSync(file, `${JSON.stringify(text, null, 2)}\n`, { flag: 'wx' });
  } catch (error) {
    return refuse(
      `Cannot write ${shortPath(file)}: ${messageOf(error)}`,
      'Check that the folder exists and can be written.',
    );
  }

  const warnings = [...leftOut].map(([name, reason]) => ({
    message: `${name} does not build, so it is listed under "ignore": ${reason}`,
    remedy: 'Mend it, then take it off that list.',
  }));
  if (json) print(JSON.stringify({ file: shortPath(file), config: text, warnings, errors: [] }));
  else printDiagnostics({ errors: [], warnings }, quiet);
  if (json || quiet) return 0;
  const orders = [...found.origins.map(printable), ...(found.files.length > 0 ? ['their names'] : [])];
  const origin = orders.length > 0 ? `in the order of ${orders.join(' and ')}` : 'though there are none yet';
  print(
    `Wrote ${shortPath(file)}. It bundles the project's scripts and stylesheets into ${config.watch[0]?.out}/, ${origin}.`,
  );
  print('Next: "rulebundle explain" shows the order, and "rulebundle build" writes the bundles.');
  return 0;
}
