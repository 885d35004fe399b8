// Builds a proposed config in memory, and compares it with the old tool's outputs on disk.
import path from 'node:path';
import { type Diagnostic, distinct } from '../../shared/base/diagnostics.js';
import { isInside, relativePosix } from '../../shared/base/paths.js';
import { Bundler } from '../../shared/bundler.js';
import type { Options } from '../../shared/config/options.js';
import type { UserConfig } from '../../shared/config/schema.js';
import { decode } from '../../shared/disk/decode.js';
import type { Assembled } from '../../shared/output/assemble.js';
import type { Project } from '../project.js';
import { assignedIn, globalsIn, importsIn, selectorsIn } from './names.js';

export interface Comparison {
  /** The output's path from the root, without a hash. */
  readonly file: string;
  /** What is compared. Missing where there is no old output. */
  readonly of?: 'globals' | 'selectors';
  readonly shared: number;
  readonly onlyOld: readonly string[];
  readonly onlyNew: readonly string[];
  /** The old output is minimized, and the new one is not. */
  readonly wasMinimized?: true;
}

export interface Trial {
  readonly comparisons: readonly Comparison[];
  readonly errors: readonly Diagnostic[];
}

export async function tryConfig(project: Project, config: UserConfig): Promise<Trial> {
  // One bundler builds every part, so that its compilers start once.
  const options: Options = { root: project.root, cache: false, config };
  const bundler = new Bundler(options);
  const whole = await bundler.build();
  const outputs = [...whole.outputs];
  const errors = [...whole.errors];
  // One rule that fails must not hide how the others do.
  for (const rule of errors.length > 0 && config.watch.length > 1
    ? config.watch.filter(({ opts }) => !opts?.includes('copy'))
    : []) {
    options.config = { ...config, watch: [rule] };
    const part = await bundler.build();
    outputs.push(...part.outputs);
    errors.push(...part.errors.filter(({ file }) => file !== undefined));
  }
  await bundler.dispose();
  return { comparisons: outputs.map((output) => compare(project, output)), errors: distinct(errors) };
}

function compare(project: Project, { spec: { stablePath, type }, files, manifest }: Assembled): Comparison {
  const file = relativePosix(project.root, stablePath);
  const old = oldFormOf(project, stablePath);
  if (!old) return { file, shared: 0, onlyOld: [], onlyNew: [] };
  const [oldText, newText] = [decode(project.reader, old), files[0]?.contents.toString() ?? ''];
  const namesIn = (text: string): Set<string> =>
    type === 'js'
      ? globalsIn(text)
      : new Set(withImported(project, old, text).flatMap((each) => [...selectorsIn(each)]));
  const [before, after] = [namesIn(oldText), namesIn(newText)];
  const only = (these: Set<string>, others: Set<string>, otherText: string): string[] => {
    // Prefixes follow today's browser statistics.
    const missing = [...these].filter((name) => !others.has(name) && !/:-(?:webkit|moz|ms|o)-/.test(name));
    const assigned = type === 'js' && missing.length > 0 ? assignedIn(otherText) : undefined;
    return missing.filter((name) => !assigned?.has(name));
  };
  const onlyOld = only(before, after, newText);
  return {
    file,
    of: type === 'js' ? 'globals' : 'selectors',
    shared: [...before].filter((name) => after.has(name)).length,
    onlyOld,
    onlyNew: only(after, before, oldText),
    ...(!manifest.minimized && looksMinimized(oldText) && !looksMinimized(newText) && { wasMinimized: true }),
  };
}

/** Code that people read has short lines, and most of them are indented. */
function looksMinimized(text: string): boolean {
  const lines = text.split('\n').filter((line) => line.trim());
  return text.length > 150 * lines.length && lines.filter((line) => /^\s+[^\s*]/.test(line)).length < 5;
}

/** The text of a sheet and of its local imports, which one side may have inlined. */
function withImported(project: Project, file: string, text: string, seen = new Set([file])): string[] {
  const { root, reader } = project;
  const imported = importsIn(text).flatMap((url) => {
    const other = path.resolve(file, '..', url);
    const isNew = isInside(root, other) && reader.isFile(other) && seen.size < seen.add(other).size;
    return isNew ? withImported(project, other, decode(reader, other), seen) : [];
  });
  return [text, ...imported];
}

/** The file itself, or the same with an old tool's hash in its name. */
function oldFormOf({ reader }: Project, file: string): string | undefined {
  const { dir, base } = path.parse(file);
  const withoutHash = (name: string): string => name.replace(/(?:^[\da-f]{8,32}\.|[.-][\da-f]{8,32}(?=\.))/, '');
  const found = reader.isFile(file)
    ? base
    : reader.list(dir).find(({ name, kind }) => kind === 'file' && withoutHash(name) === base)?.name;
  return found && path.join(dir, found);
}
