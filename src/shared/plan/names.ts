// The paths of a rule's outputs, as far as its plan tells them.
import path from 'node:path';
import { isInside, withoutExtension } from '../base/paths.js';
import type { Config, Rule } from '../config/load.js';
import type { PlannedSource } from './find.js';
import { isStyleKind, typeOf } from './kinds.js';

/** An output's path from the rule's folder, without hash and extension. */
export function outputStem(rule: Rule, source: Pick<PlannedSource, 'file' | 'dir' | 'entry'>): string {
  const { file, dir } = source.entry ?? source;
  const values: Record<string, string> = { '[name]': withoutExtension(path.basename(file)), '[dir]': dir };
  return path.posix.join(
    '.',
    rule.name.replaceAll(/\[name\]|\[dir\]/g, (placeholder) => values[placeholder] ?? ''),
  );
}

/** What a rule makes of a source, without hashes, in the folders that the config names. */
export function outputsOf(rule: Rule, source: PlannedSource): string[] {
  const { file, kind } = source;
  const extension = kind === 'copy' ? path.extname(file) : isStyleKind(kind) ? '.css' : '.js';
  const output = path.join(rule.out.absolute, outputStem(rule, source) + extension);
  const isCompiled = kind !== 'copy' && kind !== 'script' && kind !== 'css';
  const folder = isCompiled ? rule.compiledOut[isStyleKind(kind) ? (typeOf(file) ?? 'scss') : 'ts'] : undefined;
  const name = withoutExtension(path.basename(file)) + (isStyleKind(kind) ? '.css' : '.combined.js');
  return folder === undefined ? [output] : [output, path.join(folder, name)];
}

/** Where the stylesheets that an entry imports go, if it imports any. */
export function importedSheetOf(rule: Rule, source: PlannedSource): string[] {
  const mayImport = rule.join && (source.kind === 'module' || source.kind === 'typescript');
  return mayImport ? [path.join(rule.out.absolute, `${outputStem(rule, source)}.css`)] : [];
}

/** Where a path that the config names for outputs lies under a host. Nothing if it has no place there. */
export function destinationOf(
  { base, root, host }: Config,
  out: string,
  hostOut: string | undefined,
): string | undefined {
  if (hostOut === undefined || isInside(hostOut, out)) return out;
  const project = [host.publicDir, base, root].find((folder) => folder && isInside(folder, out));
  return project && path.join(hostOut, path.relative(project, out));
}

/** The bundles that joining rules may make. A host needs their paths even while builds fail. */
export function possibleBundles(config: Config, hostOut: string): string[] {
  return config.rules.flatMap((rule) => {
    const out = rule.join ? destinationOf(config, rule.out.absolute, hostOut) : undefined;
    return out ? ['js', 'css'].map((type) => path.join(out, `${rule.name}.${type}`)) : [];
  });
}
