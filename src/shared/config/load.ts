import path from 'node:path';
import * as v from 'valibot';
import { isString } from '../base/guards.js';
import type { Host, Options } from './options.js';
import { realPath, resolveTyped } from '../base/paths.js';
import type { Reader } from '../disk/reader.js';
import { objectDocument, readDocument } from './document.js';
import { findConfig } from './find.js';
import { type ConfigPath, ConfigPaths } from './paths.js';
import { resolveRule, type Rule, ruleOfHost, typesIn } from './rule.js';
import { parseSassFlags } from './sass-flags.js';
import { type FileType, optionsSchema } from './schema.js';
import { resolveSettings, type Settings } from './settings.js';
import { validate, validateConfig } from './validate.js';

export type { ConfigPath, Rule };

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
  readonly indexes: readonly {
    readonly format: 'rev' | 'mix';
    readonly file: ConfigPath;
    readonly bases?: readonly ConfigPath[];
  }[];
  readonly host: Pick<Host, 'publicDir' | 'tsconfig'>;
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
  const found =
    options.config === undefined || isString(options.config)
      ? findConfig(reader, root, options.config, host)
      : options.config;
  const document = isString(found) ? readDocument(reader, found) : objectDocument(found ?? { watch: [] });
  const base = document.file ? realPath(path.dirname(document.file)) : root;
  const { watch, ignore = [], options: given = {} } = validateConfig(document);
  const paths = new ConfigPaths(reader, document, base);

  const legacy = given.legacy ?? false;
  const sassFlags = parseSassFlags(reader, given.sass_opts ?? '', document.locate(['options', 'sass_opts']));
  const fallbacks = { options, config: given, host, sassFlags, legacy, base };
  const cache = options.cache ?? given.cache ?? true;
  const cacheBase = options.cache === undefined ? base : root;

  const rules = watch.flatMap((rule, index) => resolveRule(rule, index, paths, fallbacks));
  if (host.pages?.rewrites && host.outDir && (host.pages.isAsked || found === undefined))
    rules.push(...ruleOfHost(host.pages, host.outDir, paths, fallbacks));

  return {
    file: document.file,
    base,
    root,
    rules,
    ignores: ignore.map((rule, index) => ({
      paths: paths.list(rule.paths, ['ignore', index, 'paths']),
      types: typesIn(rule.opts),
      recursive: !rule.opts?.includes('nosub'),
      onlyWhenJoining: rule.opts?.includes('nojoin') ?? false,
    })),
    indexes: (given.manifests ?? []).map(({ format, file, bases }, index) => ({
      format,
      file: paths.one(file, ['options', 'manifests', index, 'file']),
      bases: bases?.map((folder, at) => paths.one(folder, ['options', 'manifests', index, 'bases', at])),
    })),
    host: { publicDir: host.publicDir, tsconfig: host.tsconfig },
    typecheck: given.typecheck ?? false,
    tsconfig: given.tsconfig?.trim() ? paths.one(given.tsconfig, ['options', 'tsconfig']) : undefined,
    tscOpts: given.tsc_opts?.trim() ? paths.one(given.tsc_opts, ['options', 'tsc_opts']) : undefined,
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
