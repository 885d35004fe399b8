import type { Location } from '../base/diagnostics.js';
import { realPath, resolveTyped } from '../base/paths.js';
import { formatKeys } from './document.js';
import type { HostPages } from './options.js';
import type { ConfigPath, ConfigPaths } from './paths.js';
import { FILE_TYPES, type FileType, type UserRule } from './schema.js';
import { type Fallbacks, resolveSettings, type Settings, wantsBoth } from './settings.js';

export interface Rule {
  /** `watch[0]`, for messages. */
  readonly key: string;
  readonly at: () => Location;
  readonly paths: readonly ConfigPath[];
  readonly entries: Readonly<Record<'js' | 'ts' | 'scss' | 'sass' | 'less', readonly ConfigPath[]>>;
  readonly templates?: {
    readonly paths: readonly ConfigPath[];
    readonly module?: string;
    readonly root?: string;
    readonly standalone?: boolean;
  };
  readonly out: ConfigPath;
  /** Folders for compiled sources. */
  readonly compiledOut: Readonly<Partial<Record<FileType, string>>>;
  readonly types: readonly FileType[];
  readonly join: boolean;
  /** Whether it copies files byte for byte: those of its `types`, or all. */
  readonly copies: false | 'types' | 'all';
  readonly recursive: boolean;
  readonly name: string;
  readonly legacy: boolean;
  readonly pages?: PageRules;
  /** Whether it stands for tags of a page, and was not written in the config. */
  readonly isOfPage?: boolean;
  readonly settings: Settings;
}

export interface PageRules {
  readonly paths: readonly ConfigPath[];
  /** More folders that stand for the pages' own. */
  readonly roots: readonly string[];
  /** Set where the pages are the host's, which writes them itself. */
  readonly host?: HostPages;
  /** The start of the names of its runs. Without it they go into `folder`, named after their last files. */
  readonly name?: string;
  readonly folder: string;
  readonly runs: Settings;
  readonly blocks: Settings;
}

/** One rule, or with `"minimize": "both"` two. */
export function resolveRule(rule: UserRule, index: number, paths: ConfigPaths, fallbacks: Fallbacks): Rule[] {
  const { base, document } = paths;
  const { legacy } = fallbacks;
  const folder = (text: string | undefined): string | undefined => text && realPath(resolveTyped(base, text));
  const keys = ['watch', index];
  const entries = (key: 'js_in' | 'ts_in' | 'scss_in' | 'sass_in' | 'less_in'): ConfigPath[] =>
    paths.list(rule[key], [...keys, key]);
  const copies = rule.opts?.includes('copy') ?? false;
  const join = !copies && !rule.opts?.includes('nojoin');
  const isBoth = !copies && wantsBoth(rule, fallbacks);
  const own = isBoth ? { ...rule, minimize: true } : rule;
  const one: Rule = {
    key: formatKeys(keys),
    at: () => document.locate(keys),
    paths: paths.list(rule.paths, [...keys, 'paths']),
    entries: {
      js: entries('js_in'),
      ts: entries('ts_in'),
      scss: entries('scss_in'),
      sass: entries('sass_in'),
      less: entries('less_in'),
    },
    templates: rule.ng_templates && {
      ...rule.ng_templates,
      paths: paths.list(rule.ng_templates.paths, [...keys, 'ng_templates', 'paths']),
    },
    out: { ...paths.one(rule.out, [...keys, 'out']), absolute: realPath(resolveTyped(base, rule.out)) },
    compiledOut: { ts: folder(rule.ts_out), scss: folder(rule.scss_out), sass: folder(rule.sass_out) },
    types: typesIn(rule.opts),
    join,
    copies: copies && (FILE_TYPES.some((type) => rule.opts?.includes(type)) ? 'types' : 'all'),
    recursive: !rule.opts?.includes('nosub'),
    name: rule.name?.trim().replaceAll('\\', '/') ?? (join ? 'bundle' : copies ? '[dir]/[name]' : '[name].min'),
    legacy,
    pages: rule.html_in && {
      paths: paths.list(rule.html_in, [...keys, 'html_in']),
      name: rule.name?.trim().replaceAll('\\', '/'),
      roots: (rule.html_roots ?? []).map((text) => realPath(resolveTyped(base, text))),
      folder: 'assets',
      // A query that made browsers load a new version goes with the old tag, so a run needs a hash.
      runs: resolveSettings(own, { ...fallbacks, config: { isolate_errors: true, hash: true, ...fallbacks.config } }),
      blocks: resolveSettings(own, { ...fallbacks, config: { isolate_errors: true, ...fallbacks.config } }),
    },
    // Other files name a copy, so only its own rule can give it a hash.
    settings: resolveSettings(copies ? { hash: false, ...rule } : own, fallbacks),
  };
  if (!isBoth) return [one];
  const name = one.name.replace(/\.min$/, '');
  const plain = { ...one, name, pages: undefined, settings: { ...one.settings, minimize: false } };
  const isOnlyPages = one.pages && [one.paths, ...Object.values(one.entries)].every((list) => list.length === 0);
  return [...(isOnlyPages ? [] : [plain]), { ...one, name: `${name}.min` }];
}

/** The rule for a host's own pages. */
export function ruleOfHost(host: HostPages, out: string, paths: ConfigPaths, fallbacks: Fallbacks): Rule[] {
  return resolveRule({ html_in: [], out }, -1, paths, fallbacks).map((rule) => ({
    ...rule,
    key: 'pages',
    pages: rule.pages && { ...rule.pages, host, folder: host.folder },
  }));
}

export function typesIn(opts: readonly string[] = []): readonly FileType[] {
  const types = FILE_TYPES.filter((type) => opts.includes(type));
  return types.length > 0 ? types : FILE_TYPES;
}
