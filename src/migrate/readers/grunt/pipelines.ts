// One mapping of one target as pipelines.
import path from 'node:path';
import { isString } from '../../../shared/base/guards.js';
import { relativePosix } from '../../../shared/base/paths.js';
import type { Pipeline, Step } from '../../description.js';
import { isFunction } from '../../sandbox/child/stand-in.js';
import { firstText, isFolder, type Mapping, type Pair, pairsOf, textsIn } from './files.js';
import { copies, stepsOf } from './meanings.js';
import type { Run } from './tasks.js';

const { posix } = path;

/** A mapping's pipelines, and each file that they write with its sources. All paths start at the root. */
export interface Work {
  readonly pipelines: readonly Pipeline[];
  readonly pairs: readonly { readonly src: readonly string[]; readonly dest: string }[];
}

export const compiledName = (file: string): string =>
  file.replace(/\.(?:s[ac]ss|less|styl)$/, '.css').replace(/\.(?:coffee|tsx?|jsx|es6)$/, '.js');

export function fromRoot(root: string, pattern: string, cwd = '.'): string {
  const sign = pattern.startsWith('!') ? '!' : '';
  return sign + (relativePosix(root, path.resolve(cwd, pattern.slice(sign.length))) || '.');
}

/** A change of the ending, if that is all that happens to the names, so that files which are added later follow. */
function renaming(names: readonly (readonly [string, string])[], ext: unknown): Step[] {
  if (names.every(([from, to]) => from === to)) return [];
  if (isString(ext) && names.every(([from, to]) => from.replace(/\.[^./]*$/, ext) === to)) {
    const extname = posix.extname(`x${ext}`);
    return [{ plugin: 'rename', args: [{ suffix: ext.slice(0, ext.length - extname.length), extname }] }];
  }
  return [{ plugin: 'rename', args: [{ names: Object.fromEntries(names) }] }];
}

export function workOf(run: Run, mapping: Mapping, root: string, made: Iterable<string>): Work {
  const cwd = firstText(mapping.cwd) || '.';
  const dest = firstText(mapping.dest);
  const { each, last } = run.task === 'ngtemplates' ? { each: [], last: [] } : stepsOf(run);
  const common = { name: `grunt task "${run.name}"`, order: 'locale' } as const;
  const compiles = /sass|compass|less|stylus|coffee|^ts$|typescript|babel/.test(run.task);
  const isSource = (file: string): boolean => !isFolder(file) && !(compiles && /(?:^|\/)_[^/]*\.s[ac]ss$/.test(file));
  const present = (file: string): string => (compiles ? compiledName(file) : file);
  const found = pairsOf(mapping, made).map((pair) => ({ ...pair, src: pair.src.filter(isSource) }));
  const files = found.flatMap(({ src }) => src);
  // To grunt a folder is not what is in it.
  const patterns = textsIn(mapping.src).filter((item) => item && !isFolder(path.resolve(cwd, item.replace(/^!/, ''))));
  const sources = isFunction(mapping.filter)
    ? files.map((file) => fromRoot(root, file))
    : patterns.map((pattern) => fromRoot(root, pattern, cwd));
  const pairs = (all: readonly Pair[]): Work['pairs'] =>
    all.flatMap(({ src, dest: to = '' }) =>
      src.length > 0 ? [{ src: src.map((file) => fromRoot(root, file)), dest: fromRoot(root, to) }] : [],
    );
  const joined = (from: readonly string[], to: string): Pipeline => ({
    ...common,
    sources: from,
    steps: [...each, { plugin: copies(run) ? 'rename' : 'concat', args: [posix.basename(to)] }, ...last],
    out: posix.dirname(to),
  });
  if (sources.length === 0) return { pipelines: [], pairs: [] };

  if (!mapping.expand) {
    if (dest !== undefined && !isFolderName(dest, run))
      return {
        pipelines: [joined(sources, fromRoot(root, dest))],
        pairs: pairs(found.map((pair) => ({ ...pair, dest }))),
      };
    // Into a folder, a copy keeps its whole path, and a compiled file only its name.
    const flat = dest !== undefined && !copies(run);
    const below = (file: string): string => present(flat ? posix.basename(file) : posix.relative(cwd, file));
    const out = dest ?? cwd;
    const steps = [...each, ...(flat ? [{ plugin: 'flatten' }] : []), ...last];
    return {
      pipelines: [{ ...common, sources, base: fromRoot(root, cwd), steps, out: fromRoot(root, out) }],
      pairs: pairs(files.map((file) => ({ src: [file], dest: posix.join(out, below(file)) }))),
    };
  }

  const written = pairs(found);
  const [base, out] = [fromRoot(root, cwd), fromRoot(root, dest ?? '.')];
  if (written.some((pair) => pair.src.length > 1 || posix.relative(out, pair.dest).startsWith('../'))) {
    const one = ({ src, dest: to }: Work['pairs'][number]): Pipeline => joined(copies(run) ? src.slice(-1) : src, to);
    return { pipelines: written.map(one), pairs: written };
  }
  const names = written.map(({ src: [file = ''], dest: to }) => {
    const from = present(mapping.flatten ? posix.basename(file) : posix.relative(base, file));
    return [from, posix.relative(out, to)] as const;
  });
  const steps = [
    ...each,
    ...(mapping.flatten ? [{ plugin: 'flatten' }] : []),
    ...renaming(names, mapping.ext),
    ...last,
  ];
  return { pipelines: [{ ...common, sources, base, steps, out }], pairs: written };
}

function isFolderName(dest: string, run: Run): boolean {
  return dest.endsWith('/') || (!copies(run) && posix.extname(dest) === '') || isFolder(dest);
}
