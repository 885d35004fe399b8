import path from 'node:path';
import type { Build } from '../../shared/output/build.js';
import type { UserConfig, UserRule } from '../../shared/config/schema.js';
import { relativePosix, withoutExtension } from '../../shared/base/paths.js';
import { kindOf, typeOf } from '../../shared/plan/kinds.js';
import type { Survey } from './survey.js';

export type Trial = (config: UserConfig) => Promise<Build>;

export interface Proposal {
  readonly config: UserConfig;
  /** Files that do not build, with the reason. */
  readonly leftOut: ReadonlyMap<string, string>;
}

const MAX_ATTEMPTS = 20;

/** Makes a config of a survey, and leaves files out of it until it builds. */
export async function propose(root: string, { listed, excluded, files }: Survey, trial: Trial): Promise<Proposal> {
  const taken = [...listed, ...files];
  const out =
    ['assets', 'dist', 'bundles', 'rulebundle-out'].find(
      (name) => !taken.some((file) => file.startsWith(`${name}/`)),
    ) ?? 'out';
  const folders = scanPaths(files);
  const types = (['js', 'css'] as const).filter((type) => files.some((file) => typeOf(file) === type));
  const rule: UserRule = {
    paths: taken.length > 0 ? [...new Set([...listed, ...folders])] : ['.'],
    out,
    // A folder that is scanned for scripts must not add stylesheets to those listed, nor the reverse.
    ...(listed.length > 0 && types.length === 1 ? { opts: types } : {}),
    ...(files.length > 0 ? await entries(files, out, trial) : {}),
  };
  const leftOut = new Map<string, string>();
  const config = (): UserConfig => {
    const ignored = [...excluded, ...leftOut.keys()];
    return { watch: [rule], ...(ignored.length > 0 ? { ignore: [{ paths: ignored }] } : {}) };
  };
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const { errors, rules } = await trial(config());
    const failed = rules
      .flatMap(({ units }) => units)
      .flatMap(({ source, errors: [error] }) => (error ? { ...error, file: source.file } : []));
    const known = leftOut.size;
    for (const { file, message } of failed.length > 0 ? failed : errors)
      if (file) leftOut.set(relativePosix(root, file), message);
    if (leftOut.size === known) break;
  }
  return { config: config(), leftOut };
}

/** Libraries come before the code that uses them. */
function scanPaths(files: readonly string[]): string[] {
  const plain = files.filter((file) => kindOf(file) === 'script' || kindOf(file) === 'css');
  const libraries = plain
    .flatMap((file) => /^(?:.*?\/)?(?:vendors?|libs?|third[-_]party|bower_components)(?=\/)/.exec(file)?.[0] ?? [])
    .filter((folder) => !folder.endsWith('bower_components'));
  const own = plain
    .filter((file) => !/(?:^|\/)bower_components\//.test(file))
    .map((file) => file.split('/', 1).join(''));
  return [...new Set([...libraries.toSorted(), ...own.toSorted()])];
}

/** An entry is a file that no other imports. */
async function entries(files: readonly string[], out: string, trial: Trial): Promise<Partial<UserRule>> {
  const scan = await trial({ watch: [{ paths: scanPaths(files), out, opts: ['js'] }] });
  const base = scan.config?.base ?? '.';
  const modules = new Set(
    scan.rules
      .flatMap(({ skipped }) => skipped)
      .filter(({ reason }) => reason.includes('ES module'))
      .map((each) => relativePosix(base, each.path)),
  );
  const stems = new Set(files.filter((file) => kindOf(file) === 'typescript').map(withoutExtension));
  const isCandidate = (file: string): boolean =>
    kindOf(file) === 'sass'
      ? !path.basename(file).startsWith('_')
      : kindOf(file) === 'typescript' || (modules.has(file) && !stems.has(withoutExtension(file)));
  const found = new Set<string>();
  const imported = new Set<string>();
  for (const file of files.filter(isCandidate)) {
    if (imported.has(file)) continue;
    const { outputs } = await trial({ watch: [{ paths: [file], out }] });
    for (const name of outputs.flatMap(({ manifest }) => manifest.dependencies)) imported.add(name);
    found.add(file);
  }
  const lists: Record<string, string[]> = {};
  for (const file of found) if (!imported.has(file)) (lists[`${typeOf(file)}_in`] ??= []).push(file);
  return lists;
}
