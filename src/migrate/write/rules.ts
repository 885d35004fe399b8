// Makes rules of the old outputs: one for each bundle, and one for each family of files that were treated alike.
import path from 'node:path';
import { commonFolder, withoutExtension } from '../../shared/base/paths.js';
import type { UserRule } from '../../shared/config/schema.js';
import type { Project } from '../project.js';
import type { Product } from '../simulate/index.js';
import type { Part } from '../simulate/item.js';
import { tidy } from '../simulate/sources.js';
import { withEnds } from './ends.js';
import { pathsFor, type Selector, selector } from './paths.js';

export interface Written {
  readonly rule: UserRule;
  /** What it stands for. */
  readonly comment: string;
}

const { posix } = path;

export function rulesFor(project: Project, products: readonly Product[]): Written[] {
  const families = new Map<string, Product[]>();
  for (const product of products.filter(({ kind }) => kind !== 'index')) {
    const { kind, pipeline, keys, parts } = product;
    const key =
      kind === 'joined'
        ? product.path
        : JSON.stringify([
            kind,
            pipeline.name,
            pipeline.out,
            keys,
            parts[0]?.isEntry,
            kind === 'copy' && parts[0]?.isAbsent && parts[0].file,
          ]);
    const family = families.get(key) ?? [];
    families.set(key, family);
    family.push(product);
  }
  const outs = [...new Set(Array.from(families.values(), outOf))];
  const writer = new RuleWriter(project, outs);
  return [...families.values()].flatMap((family) =>
    writer.rulesOf(family).map((rule) => ({ rule, comment: family[0]?.pipeline.name ?? '' })),
  );
}

/** The pipeline's own folder, unless its files all lie deeper or not in it. */
function outOf(family: readonly Product[]): string {
  const out = tidy(family[0]?.pipeline.out ?? '.');
  const isInOut = family.every(
    (product) => product.path === posix.join(out, product.relative) && !product.relative.startsWith('../'),
  );
  if (isInOut && family[0]?.kind !== 'joined') return out;
  const deep = '/_'.repeat(9);
  return (
    posix.relative(deep, commonFolder(family.map((product) => posix.join(deep, product.path))).replaceAll('\\', '/')) ||
    '.'
  );
}

class RuleWriter {
  constructor(
    private readonly project: Project,
    private readonly outs: readonly string[],
  ) {}

  #selector(rule: UserRule, list: 'paths' | 'js_in'): Selector {
    const { out, opts, order, transforms } = rule;
    return selector(this.project, this.outs, (paths) => ({ out, opts, order, transforms, paths: [], [list]: paths }));
  }

  rulesOf(family: readonly Product[]): UserRule[] {
    const [first] = family;
    if (!first) return [];
    if (first.kind === 'page') return [this.#pages(family, first)];
    return first.kind === 'joined' ? [this.#bundle(withEnds(this.project, first))] : this.#files(family);
  }

  #bundle({ path: file, parts, keys }: Product): UserRule {
    const out = posix.dirname(file);
    const order = parts.find((part) => part.order && part.pattern !== part.file)?.order;
    const needsOrder =
      order &&
      order !== 'depth-first' &&
      (order === 'locale' || parts.some(({ pattern }) => /\*.*\//.test(pattern) || pattern.endsWith('**')));
    const rule: UserRule = { out, name: withoutExtension(posix.basename(file)), ...(needsOrder && { order }), ...keys };
    const list = (wanted: (part: Part) => unknown, key: 'paths' | 'js_in', of = rule): string[] =>
      pathsFor(parts.filter(wanted), this.#selector(of, key), !of.opts);
    const [paths, entries] = [
      list((part) => !part.isEntry && !part.template, 'paths'),
      list((part) => part.isEntry && !part.template, 'js_in'),
    ];
    const { template } = parts.find((part) => part.template) ?? {};
    return {
      ...(paths.length > 0 && { paths }),
      ...(entries.length > 0 && { js_in: entries }),
      ...rule,
      ...(template && {
        ng_templates: { paths: list((part) => part.template, 'paths', { out, opts: ['copy'] }), ...template },
      }),
    };
  }

  #pages(family: readonly Product[], { keys, parts: [part], relative }: Product): UserRule {
    const out = outOf(family);
    const base = part?.file.slice(0, -relative.length) ?? '';
    // A page that is named goes to its path below the config, and one that a glob finds to that below the glob's base.
    const asGlob = (file: string): string =>
      base && !/[*{]|^!/.test(file) ? `${base}@(${file.slice(base.length)})` : file;
    const paths = pathsFor(
      family.flatMap(({ parts }) => parts),
      this.#selector({ out, opts: ['copy'] }, 'paths'),
      false,
    );
    return { html_in: paths.map(asGlob), out, ...keys };
  }

  /** One rule if one name fits all, else one for each folder, and at last one for each file. */
  #files(family: readonly Product[]): UserRule[] {
    const rule = this.#oneRule(family);
    if (rule) return [rule];
    for (const keyOf of [
      (each: Product): unknown => each.parts[0]?.pattern,
      (each: Product): unknown => posix.dirname(each.path),
      (each: Product): unknown => each.path,
    ]) {
      const keys = [...new Set(family.map(keyOf))];
      if (keys.length > 1) return keys.flatMap((key) => this.#files(family.filter((each) => keyOf(each) === key)));
    }
    return [];
  }

  #oneRule(family: readonly Product[]): UserRule | undefined {
    const [first] = family;
    const parts = family.flatMap((product) => product.parts);
    if (!first || !parts[0]) return undefined;
    const isCopy = first.kind === 'copy';
    const list = parts[0].isEntry ? 'js_in' : 'paths';
    const start: UserRule = { out: outOf(family), opts: [isCopy ? 'copy' : 'nojoin'], ...first.keys };
    const select = this.#selector(start, list);
    const paths = pathsFor(parts, select, false);
    const dirs = new Map(
      select(paths.filter((each) => !parts.some(({ file, isAbsent }) => isAbsent && file === each)))?.map(
        ({ file, dir }) => [file, dir],
      ),
    );
    // What a glob in a missing package would match is not known, so the glob itself stands for it.
    if (parts[0].isAbsent && /[*{]/.test(parts[0].file) && isCopy)
      return { paths, ...start, out: posix.dirname(first.path.replace(/[*{].*/, '_')) };

    const stemOf = ({ path: file }: Product): string =>
      withoutExtension(posix.relative(`/_/_/_/_/${start.out}`, `/_/_/_/_/${file}`));
    const filled = (name: string, { parts: [part] }: Product): string =>
      posix.join(
        '.',
        name
          .replace('[dir]', dirs.get(part?.file ?? '') ?? '')
          .replace('[name]', () => withoutExtension(posix.basename(part?.file ?? ''))),
      );
    const own = withoutExtension(posix.basename(parts[0].file));
    const [folder, base] = [posix.dirname(stemOf(first)), posix.basename(stemOf(first)).replace(own, '[name]')];
    const isDeep = isCopy || paths.some((each) => each.includes('**'));
    const above = posix.join(folder, posix.relative(`/${dirs.get(parts[0].file) ?? ''}`, '/'));
    const candidates = [
      ...(isDeep ? [`[dir]/${base}`, `${above}/[dir]/${base}`] : []),
      base,
      `[dir]/${base}`,
      `${folder}/${base}`,
      `${folder}/[dir]/${base}`,
    ];
    const name = candidates.find((candidate) =>
      family.every((product) => filled(candidate, product) === stemOf(product)),
    );
    if (name === undefined) return undefined;
    const isOneFile = family.length === 1 && paths[0] === parts[0].file && !isCopy;
    const { opts, ...rest } = start;
    // Only a classic script has to be told that it is alone.
    if (isOneFile && (list === 'js_in' || first.path.endsWith('.css')))
      return { [list]: paths, ...rest, name: stemOf(first) };
    return {
      [list]: paths,
      ...rest,
      opts,
      ...(name !== (isCopy ? '[dir]/[name]' : '[name].min') && { name: isOneFile ? stemOf(first) : name }),
    };
  }
}
