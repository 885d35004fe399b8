import fs from 'node:fs';
import path from 'node:path';
import { migrate, type Migration, tryAndMend } from '../migrate/index.js';
import { openProject } from '../migrate/project.js';
import { configOf, printConfig } from '../migrate/write/config.js';
import { messageOf } from '../shared/base/diagnostics.js';
import { isString } from '../shared/base/guards.js';
import { ancestors, realPath, relativePosix, resolveTyped } from '../shared/base/paths.js';
import { CONFIG_NAME } from '../shared/config/find.js';
import type { Invocation } from './arguments.js';
import { describeMigration } from './init-report.js';
import { printDiagnostics } from './report.js';
import { print, printable, shortPath, writeOutput } from './terminal.js';

export async function init({ options: { config: named }, json, quiet, dryRun, noRun }: Invocation): Promise<number> {
  const file = resolveTyped(realPath(process.cwd()), isString(named) ? named : CONFIG_NAME);
  const root = realPath(path.dirname(file));
  // With --dry-run, the standard output is the config alone.
  const say = (text: string): void => {
    if (!json && !quiet) (dryRun ? process.stderr : process.stdout).write(`${printable(text)}\n`);
  };
  const refuse = (message: string, remedy: string, more: object = {}): number => {
    if (json) print(JSON.stringify({ errors: [{ message, remedy }], warnings: [], ...more }));
    else printDiagnostics({ errors: [{ message, remedy }], warnings: [] }, quiet);
    return 1;
  };
  if (!dryRun && fs.lstatSync(file, { throwIfNoEntry: false }))
    return refuse(
      `${shortPath(file)} already exists, and init never overwrites.`,
      'Edit it, delete it first, or use --dry-run.',
    );

  const project = openProject(root, !noRun, say);
  const found = await migrate(project);
  const { origins, notes, needs } = found;
  const doubts = notes.flatMap(({ kind, text }) => (kind === 'doubt' ? text : []));
  if (found.rules.length === 0) {
    say(describeMigration(found, undefined));
    return refuse(
      'No script or stylesheet of the old build was found, so no config was written.',
      process.versions.pnp
        ? `The process that runs build files cannot read Plug'n'Play's archives. Run "npx rulebundle init" for this one step.`
        : 'Mend what is listed above, try "rulebundle init --no-run" to go by the pages, or write the config by hand.',
      { notes },
    );
  }

  const write = (files: Iterable<readonly [name: string, text: string]>): number => {
    try {
      for (const [name, content] of dryRun ? [] : files)
        fs.writeFileSync(path.resolve(root, name), content, { flag: 'wx' });
      return 0;
    } catch (error) {
      return refuse(
        `Cannot write ${shortPath(file)}: ${messageOf(error)}`,
        'Check that the folder exists and can be written.',
      );
    }
  };
  if (write(found.modules) !== 0) return 1;
  const { migration, trial } = canBeTried(found, noRun, dryRun)
    ? await tryAndMend(project, found, (modules) => !dryRun && !noRun && write(modules) === 0)
    : { migration: found, trial: undefined };
  const schema = schemaPath(root);
  const head = [`Written by "rulebundle init" from ${origins.join('; ')}.`, ...doubts.map((text) => `CHECK: ${text}`)];
  const text = printConfig(migration, schema, head);
  if (write([[file, text]]) !== 0) return 1;

  const config = configOf(migration);
  if (json) {
    const warnings = [...doubts.map((message) => ({ message })), ...(trial?.errors ?? [])];
    const report = { origins, notes: migration.notes, install: needs, comparisons: trial?.comparisons ?? [] };
    print(
      JSON.stringify({
        file: shortPath(file),
        config: { $schema: schema, ...config },
        ...report,
        warnings,
        errors: [],
      }),
    );
    return 0;
  }
  say(describeMigration(migration, trial));
  if (!trial)
    say(
      "\nThe config was not tried, since its build would run the project's own code, or needs modules that were not written.",
    );
  if (dryRun) writeOutput(text);
  else
    say(
      `\nWrote ${new Intl.ListFormat('en-GB').format([shortPath(file), ...migration.modules.keys()])}. Next: "rulebundle build".`,
    );
  return 0;
}

function canBeTried({ rules, options, modules }: Migration, noRun: boolean, dryRun: boolean): boolean {
  const runsCode = [options, ...rules.map(({ rule }) => rule)].some(({ postcss, transforms }) => postcss ?? transforms);
  return !(noRun && runsCode) && !(dryRun && modules.size > 0);
}

function schemaPath(root: string): string {
  const folders = ancestors(root).map((folder) => path.join(folder, 'node_modules/rulebundle'));
  const installed = folders.find((folder) => fs.existsSync(folder)) ?? path.join(root, 'node_modules/rulebundle');
  const schema = relativePosix(root, path.join(installed, 'dist/schema.json'));
  return schema.startsWith('.') ? schema : `./${schema}`;
}
