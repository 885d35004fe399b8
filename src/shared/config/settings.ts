import { isString } from '../base/guards.js';
import { resolveTyped } from '../base/paths.js';
import type { Host, HostMapMode, HostModules, Options } from './options.js';
import type { SassFlags } from './sass-flags.js';
import { resolveSassSettings, sassKeysFromOptions, type SassSettings } from './sass-settings.js';
import type { RuleKeys } from './schema.js';

export type ByType = Readonly<Record<'js' | 'css', string>>;

/** All that one rule's outputs depend on besides their sources, with every default filled in. */
export interface Settings {
  readonly minimize: boolean;
  readonly sourcemap: HostMapMode;
  readonly hash: boolean;
  readonly keepHashed: number;
  readonly target?: string;
  readonly mangle: boolean;
  readonly reserved: readonly string[];
  readonly compress: boolean;
  readonly isolateErrors: boolean;
  readonly silence: NonNullable<RuleKeys['silence']>;
  readonly order: NonNullable<RuleKeys['order']>;
  readonly replace: NonNullable<RuleKeys['replace']>;
  readonly transforms: NonNullable<RuleKeys['transforms']>;
  readonly define?: RuleKeys['define'];
  readonly drop?: RuleKeys['drop'];
  readonly ngAnnotate: boolean;
  readonly keepLicenses: boolean;
  /** The load paths, where directives are followed. */
  readonly directives?: readonly string[];
  readonly banner: ByType;
  readonly footer: ByType;
  readonly precompress: NonNullable<RuleKeys['precompress']>;
  readonly globals: NonNullable<RuleKeys['globals']>;
  readonly urls: NonNullable<RuleKeys['urls']>;
  readonly sass: SassSettings;
  readonly less: NonNullable<RuleKeys['less']>;
  readonly autoprefix: NonNullable<RuleKeys['autoprefix']>;
  readonly postcss: NonNullable<RuleKeys['postcss']>;
  readonly aliases: NonNullable<Host['aliases']>;
  readonly hostModules: HostModules;
  readonly sourcesContent: boolean;
}

/** What speaks where a rule is silent, strongest first. */
export interface Fallbacks {
  readonly options: Options;
  readonly config: RuleKeys;
  readonly host: Host;
  readonly sassFlags: SassFlags;
  readonly legacy: boolean;
  /** The folder that relative paths start at. */
  readonly base: string;
}

export function resolveSettings(rule: RuleKeys, fallbacks: Fallbacks): Settings {
  const { options, config, host, sassFlags, legacy, base } = fallbacks;
  const layers: RuleKeys[] = [
    rule,
    { minimize: options.minimize, sourcemap: options.sourcemap, sass: sassKeysFromOptions(options.sass) },
    config,
    { minimize: host.minify, mangle: host.mangle },
  ];
  const given = <K extends keyof RuleKeys>(key: K): RuleKeys[K] =>
    layers.find((layer) => layer[key] !== undefined)?.[key];
  const target = given('target');
  const directives = given('directives');
  return {
    minimize: given('minimize') === true,
    sourcemap: given('sourcemap') ?? host.sourcemap ?? false,
    hash: given('hash') ?? false,
    keepHashed: given('keep_hashed') ?? 0,
    target: target === 'es6' ? 'es2015' : target,
    mangle: given('mangle') ?? true,
    reserved: given('reserved') ?? [],
    compress: given('compress') ?? false,
    isolateErrors: given('isolate_errors') ?? false,
    silence: layers.flatMap(({ silence = [] }) => silence),
    order: given('order') ?? 'depth-first',
    replace: given('replace') ?? [],
    transforms: given('transforms') ?? [],
    define: given('define'),
    drop: given('drop'),
    ngAnnotate: given('ng_annotate') ?? false,
    keepLicenses: given('keep_licenses') ?? false,
    directives: directives
      ? (directives === true ? [] : (directives.load_paths ?? [])).map((folder) => resolveTyped(base, folder))
      : undefined,
    banner: byType(given('banner')),
    footer: byType(given('footer')),
    precompress: given('precompress') ?? [],
    globals: given('globals') ?? (legacy ? 'all' : 'entry'),
    urls: given('urls') ?? (legacy ? 'keep' : 'copy'),
    sass: resolveSassSettings(base, sassFlags, layers.map(({ sass }) => sass).toReversed()),
    less: { ...config.less, ...rule.less },
    autoprefix: given('autoprefix') ?? false,
    postcss: given('postcss') ?? false,
    aliases: host.aliases ?? [],
    hostModules: { ...host.modules, ...(target && { target: [], unsupported: [] }) },
    sourcesContent: host.sourcesContent ?? true,
  };
}

/** Whether a rule makes a plain and a minimized form of each output. No flag overrides that. */
export function wantsBoth(rule: RuleKeys, { options, config }: Fallbacks): boolean {
  return rule.minimize === undefined
    ? config.minimize === 'both' || options.minimize === 'both'
    : rule.minimize === 'both';
}

function byType(given: RuleKeys['banner'] = ''): ByType {
  return isString(given) ? { js: given, css: given } : { js: given.js ?? '', css: given.css ?? '' };
}
