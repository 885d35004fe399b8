import path from 'node:path';
import * as v from 'valibot';
import type { Location } from '../base/diagnostics.js';
import { isString } from '../base/guards.js';
import type { Host, Options } from './options.js';
import { realPath, resolveTyped } from '../base/paths.js';
import type { Reader } from '../disk/reader.js';
import { type ConfigDocument, formatKeys, type KeyPath, objectDocument, readDocument } from './document.js';
import { findConfig } from './find.js';
import { parseSassFlags } from './sass-flags.js';
import { FILE_TYPES, type FileType, optionsSchema } from './schema.js';
import { resolveSettings, type Settings, wantsBoth } from './settings.js';
import { validate, validateConfig } from './validate.js';

/** A path or glob from the config, and where it was written. */
export interface ConfigPath {
  readonly text: string;
  /** Whether a leading `!` makes it take back what earlier items of its list took. */
  readonly negated: boolean;
  /** The text without that `!`. */
  readonly pattern: string;
  readonly absolute: string;
  readonly key: string;
  readonly at: () => Location;
}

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
  readonly settings: Settings;
}

export interface IgnoreRule {
  readonly paths: readonly ConfigPath[];
  readonly types: readonly FileType[];
  readonly recursive: boolean;
  readonly onlyWhenJoining: boolean;
}

/** The config, the options and the host's settings as one value, with every default filled in. */
export interface Config {
  readonly file?: string;
  /** The folder that relative paths start at. */
  readonly base: string;
  readonly root: string;
  readonly rules: readonly Rule[];
  readonly ignores: readonly IgnoreRule[];
  readonly indexes: readonly { readonly format: 'rev' | 'mix'; readonly file: ConfigPath }[];
  readonly typecheck: boolean;
  readonly tsconfig?: ConfigPath;
  readonly tscOpts?: ConfigPath;
  readonly encoding?: string;
  readonly cacheDir?: string;
  readonly legacy: boolean;
  readonly watchMode: boolean;
  readonly poll: boolean;
  readonly sleepSeconds: number;
  /** Those of a rule that has none of its own. */
  readonly settings: Settings;
}

const pluginOptions = v.strictObject({
  ...v.pick(optionsSchema, ['minimize', 'sourcemap', 'cache']).entries,
  ...v.entriesFromList(['config', 'sass'], v.optional(v.unknown())),
  root: v.optional(v.string()),
  force: v.optional(v.boolean()),
});

export function rootOf(options: Options, host: Host): string {
  return realPath(path.resolve(host.root ?? '.', isString(options.root) ? options.root : '.'));
}

export function loadConfig(reader: Reader, options: Options, host: Host): Config {
  validate(pluginOptions, objectDocument(options));
  const root = rootOf(options, host);
  const document =
    options.config === undefined || isString(options.config)
      ? readDocument(reader, findConfig(reader, root, options.config))
      : objectDocument(options.config);
  const base = document.file ? realPath(path.dirname(document.file)) : root;
  const { watch, ignore = [], options: given = {} } = validateConfig(document);
  const pathAt = (text: string, keys: KeyPath): ConfigPath => configPath(document, base, text, keys);
  const pathsAt = (texts: readonly string[] | undefined, keys: KeyPath): ConfigPath[] =>
    (texts ?? []).map((text, index) => listItem(reader, base, pathAt(asOnDisk(reader, base, text), [...keys, index])));
  const folder = (text: string | undefined): string | undefined => text && realPath(resolveTyped(base, text));

  const legacy = given.legacy ?? false;
  const sassFlags = parseSassFlags(reader, given.sass_opts ?? '', document.locate(['options', 'sass_opts']));
  const fallbacks = { options, config: given, host, sassFlags, legacy, base };
  const cache = options.cache ?? given.cache ?? true;
  const cacheBase = options.cache === undefined ? base : root;

  const rules = watch.flatMap((rule, index): Rule[] => {
    const keys = ['watch', index];
    const entries = (key: 'js_in' | 'ts_in' | 'scss_in' | 'sass_in' | 'less_in'): ConfigPath[] =>
      pathsAt(rule[key], [...keys, key]);
    const copies = rule.opts?.includes('copy') ?? false;
    const join = !copies && !rule.opts?.includes('nojoin');
    const one: Rule = {
      key: formatKeys(keys),
      at: () => document.locate(keys),
      paths: pathsAt(rule.paths, [...keys, 'paths']),
      entries: {
        js: entries('js_in'),
        ts: entries('ts_in'),
        scss: entries('scss_in'),
        sass: entries('sass_in'),
        less: entries('less_in'),
      },
      templates: rule.ng_templates && {
        ...rule.ng_templates,
        paths: pathsAt(rule.ng_templates.paths, [...keys, 'ng_templates', 'paths']),
      },
      out: { ...pathAt(rule.out, [...keys, 'out']), absolute: realPath(resolveTyped(base, rule.out)) },
      compiledOut: { ts: folder(rule.ts_out), scss: folder(rule.scss_out), sass: folder(rule.sass_out) },
      types: typesIn(rule.opts),
      join,
      copies: copies && (FILE_TYPES.some((type) => rule.opts?.includes(type)) ? 'types' : 'all'),
      recursive: !rule.opts?.includes('nosub'),
      name: rule.name?.trim().replaceAll('\\', '/') ?? (join ? 'bundle' : copies ? '[dir]/[name]' : '[name].min'),
      legacy,
      // Other files name a copy, so only its own rule can give it a hash.
      settings: resolveSettings(copies ? { hash: false, ...rule } : rule, fallbacks),
    };
    if (copies || !wantsBoth(rule, fallbacks)) return [one];
    const name = one.name.replace(/\.min$/, '');
    return [
      { ...one, name, settings: { ...one.settings, minimize: false } },
      { ...one, name: `${name}.min`, settings: { ...one.settings, minimize: true } },
    ];
  });

  return {
    file: document.file,
    base,
    root,
    rules,
    ignores: ignore.map((rule, index) => ({
      paths: pathsAt(rule.paths, ['ignore', index, 'paths']),
      types: typesIn(rule.opts),
      recursive: !rule.opts?.includes('nosub'),
      onlyWhenJoining: rule.opts?.includes('nojoin') ?? false,
    })),
    indexes: (given.manifests ?? []).map(({ format, file }, index) => ({
      format,
      file: pathAt(file, ['options', 'manifests', index, 'file']),
    })),
    typecheck: given.typecheck ?? false,
    tsconfig: given.tsconfig?.trim() ? pathAt(given.tsconfig, ['options', 'tsconfig']) : undefined,
    tscOpts: given.tsc_opts?.trim() ? pathAt(given.tsc_opts, ['options', 'tsc_opts']) : undefined,
    encoding: given.encoding,
    cacheDir: isString(cache)
      ? realPath(resolveTyped(cacheBase, cache))
      : cache
        ? path.join(base, 'node_modules/.cache/rulebundle')
        : undefined,
    legacy,
    watchMode: given.watch_mode ?? false,
    poll: given.poll ?? false,
    sleepSeconds: given.sleep_timer ?? 5,
    settings: resolveSettings({}, fallbacks),
  };
}

function configPath(document: ConfigDocument, base: string, text: string, keys: KeyPath): ConfigPath {
  return {
    text: text.trim(),
    negated: false,
    pattern: text.trim(),
    absolute: resolveTyped(base, text),
    key: formatKeys(keys),
    at: () => document.locate(keys),
  };
}

/** A path that exists means itself, and `!(a|b)` is a glob. */
function listItem(reader: Reader, base: string, item: ConfigPath): ConfigPath {
  if (!/^!(?!\()./.test(item.text) || reader.kind(item.absolute) !== 'none') return item;
  const pattern = asOnDisk(reader, base, item.text.slice(1).trim());
  return { ...item, negated: true, pattern, absolute: resolveTyped(base, pattern) };
}

/** An accented letter has two spellings in Unicode. macOS takes either for a name, and other systems only the one on disk. */
function asOnDisk(reader: Reader, base: string, text: string): string {
  const spellings = new Set([text, text.normalize('NFC'), text.normalize('NFD')]);
  if (spellings.size === 1) return text;
  return [...spellings].find((each) => reader.kind(resolveTyped(base, each)) !== 'none') ?? text;
}

function typesIn(opts: readonly string[] = []): readonly FileType[] {
  const types = FILE_TYPES.filter((type) => opts.includes(type));
  return types.length > 0 ? types : FILE_TYPES;
}
