import path from 'node:path';
import type { Config, Rule } from '../config/load.js';
import { BuildError, type Diagnostic } from '../base/diagnostics.js';
import { ancestors, pathKey } from '../base/paths.js';
import type { Reader } from '../disk/reader.js';
import type { Workspace } from '../disk/workspace.js';
import type { CompiledRule } from '../pipeline/rules.js';
import type { Assembled } from './assemble.js';
import type { OutputFile } from './bundle.js';
import { placer } from './owner.js';
import { isOtherOrder, readManifest } from './manifest.js';

/** The real paths of everything that went into the outputs, except other outputs. */
export function sourcesOf(
  workspace: Workspace,
  rules: readonly CompiledRule[],
  outputs: readonly Assembled[],
): Map<string, string> {
  const sources = new Map<string, string>();
  for (const { spec, files, units } of outputs) {
    const add = (name: string): void => {
      const file = workspace.resolve(name);
      if (units[0]?.task.workspace.disk.made.has(file)) return;
      sources.set(pathKey(file), spec.origin).set(pathKey(workspace.disk.real(file)), spec.origin);
    };
    for (const name of spec.dependencies) add(name);
    for (const { role, origin } of files) if (role === 'asset') add(origin);
  }
  for (const { units } of rules)
    for (const { source, task } of units)
      for (const file of task.workspace.disk.made.has(source.file) ? [] : [source.file, source.real])
        sources.set(pathKey(file), source.by.key);
  for (const { file, by } of rules.flatMap(({ pages = [] }) => pages))
    sources.set(pathKey(file), by.key).set(pathKey(workspace.disk.real(file)), by.key);
  return sources;
}

/** Each path once. Fails if two different files claim one, or if a file would replace a source. */
export function withoutClashes(
  config: Config,
  workspace: Workspace,
  files: readonly OutputFile[],
  sources: ReadonlyMap<string, string>,
  host: { readonly outputs: readonly string[]; readonly entries: readonly string[] },
): OutputFile[] {
  const errors = new Map<string, Diagnostic>();
  const placeOf = placer();
  const byPath = new Map<string, OutputFile>();
  const rule = ({ origin }: OutputFile): Rule | undefined =>
    config.rules.find(({ key }) => origin === key || origin.startsWith(`${key} `));
  const report = (file: OutputFile, message: string, remedy: string): void => {
    // A bundle's map and manifest clash along with it.
    const subject = file.origin + file.path.replace(/\.(?:map|json|gz|br)$/, '');
    if (!errors.has(subject))
      errors.set(subject, { message, remedy, ...(rule(file)?.out.at() ?? { file: config.file }) });
  };
  for (const file of files) {
    const key = pathKey(placeOf(file.stablePath ?? file.path));
    const real = workspace.disk.kind(file.path) === 'none' ? placeOf(file.path) : workspace.disk.real(file.path);
    const name = workspace.name(file.stablePath ?? file.path);
    const other = byPath.get(key);
    const user =
      sources.get(pathKey(file.path)) ??
      sources.get(pathKey(real)) ??
      (file.role !== 'intermediate' && host.entries.includes(real) ? 'the host' : undefined) ??
      (real === config.file ? 'rulebundle as its config' : undefined);
    if (user) {
      report(
        file,
        `The output ${workspace.name(file.path)} of ${file.origin} would replace a source that ${user} takes.`,
        'Choose another "out" or "name". If the file is only an old output, delete it. To use another rule\'s output, name it in "paths".',
      );
    } else if (host.outputs.includes(file.path)) {
      report(
        file,
        `The host's own build and ${file.origin} both write ${name}.`,
        'Give the rule another "out" or "name".',
      );
    } else if (other && (file.role === 'bundle' || !other.contents.equals(file.contents))) {
      report(
        file,
        `${other.origin} and ${file.origin} both write ${name}.`,
        rule(file)?.pages
          ? 'Blocks with different files need different names.'
          : 'Give them different "out" or "name" values. With "nojoin", "name": "[dir]/[name].min" keeps the folders.',
      );
    } else byPath.set(key, file);
  }
  for (const file of byPath.values()) {
    const other =
      file.stablePath !== undefined
        ? ancestors(path.dirname(file.path))
            .map((folder) => byPath.get(pathKey(folder)))
            .find(Boolean)
        : undefined;
    if (other)
      report(
        file,
        `${other.origin} writes the file ${workspace.name(other.path)}, where ${file.origin} needs a folder.`,
        'Give them different "out" or "name" values.',
      );
  }
  if (errors.size > 0) throw new BuildError([...errors.values()]);
  return [...byPath.values()];
}

/** A warning for each output whose files the Ruby tool joined in another order. */
export function orderChanges(config: Config, reader: Reader, outputs: readonly Assembled[]): Diagnostic[] {
  return outputs.flatMap(({ spec }) => {
    const file = path.join(spec.configuredFolder, `${path.basename(spec.stablePath)}.json`);
    const old = spec.sources.length > 1 && !config.legacy ? readManifest(file)?.ruby : undefined;
    if (old === undefined || !isOtherOrder(old, spec.sources)) return [];
    // That manifest is about to be replaced, and the warning with it.
    reader.limitReuse('memory');
    return {
      message: `The Ruby tool joined the files of ${reader.name(spec.stablePath)} in another order than this build does.`,
      remedy:
        'Set options.legacy to true to keep that order, or list the files in "paths" in the order that they need.',
      file,
    };
  });
}
