import { isDefined, isRecord, isString, toArray } from '../base/guards.js';
import { resolveTyped } from '../base/paths.js';
import { objectDocument } from './document.js';
import type { SassFlags } from './sass-flags.js';
import { type EyeglassKeys, type SassKeys, sassSchema } from './schema.js';
import { validate } from './validate.js';

/** Sass settings with every default filled in. Lists of code hold values, or module paths as written. */
export interface SassSettings {
  readonly implementation?: 'sass' | 'sass-embedded';
  readonly loadPaths: readonly string[];
  readonly prelude?: string;
  readonly quiet: boolean;
  readonly quietDeps: boolean;
  readonly verbose: boolean;
  readonly silenceDeprecations: readonly string[];
  readonly fatalDeprecations: readonly string[];
  readonly compressed: boolean;
  readonly indent: string;
  readonly linefeed: string;
  readonly environments: readonly string[];
  readonly importers: readonly unknown[];
  readonly functions: readonly unknown[];
  readonly legacyImporters: readonly unknown[];
  readonly legacyFunctions: readonly unknown[];
  readonly fileFunctions: boolean;
  readonly eyeglass?: EyeglassKeys;
}

export const NO_FLAGS: SassFlags = { keys: {}, quiet: false, compressed: false, fatalDeprecations: [] };
const LINEFEEDS = { lf: '\n', crlf: '\r\n', cr: '\r', lfcr: '\n\r' };
const NODE_SASS_NAMES: Record<string, string> = { importer: 'legacy_importers', includePaths: 'load_paths' };

/** Later layers override earlier ones key by key. Lists given by flags are added to the result. */
export function resolveSassSettings(
  base: string,
  flags: SassFlags,
  layers: readonly (SassKeys | undefined)[],
): SassSettings {
  const given = layers.filter(isDefined);
  const last = <K extends keyof SassKeys>(key: K): SassKeys[K] =>
    given.findLast((layer) => layer[key] !== undefined)?.[key];
  const one = <K extends keyof SassKeys>(key: K): SassKeys[K] => last(key) ?? flags.keys[key];
  const code = (key: 'importers' | 'functions' | 'legacy_importers' | 'legacy_functions'): unknown[] => [
    ...toArray(last(key)),
    ...toArray(flags.keys[key]),
  ];
  const eyeglass = last('eyeglass');
  return {
    implementation: last('implementation'),
    loadPaths: [...(last('load_paths') ?? []), ...(flags.keys.load_paths ?? [])].map((folder) =>
      resolveTyped(base, folder),
    ),
    prelude: last('prelude'),
    quiet: flags.quiet,
    quietDeps: one('quiet_deps') ?? true,
    verbose: one('verbose') ?? false,
    silenceDeprecations: [...(last('silence_deprecations') ?? []), ...(flags.keys.silence_deprecations ?? [])],
    fatalDeprecations: flags.fatalDeprecations,
    compressed: flags.compressed,
    indent: (one('indent_type') === 'tab' ? '\t' : ' ').repeat(one('indent_width') ?? 2),
    linefeed: LINEFEEDS[one('linefeed') ?? 'lf'],
    environments: (last('environments') ?? []).filter(isString),
    importers: code('importers'),
    functions: code('functions'),
    legacyImporters: code('legacy_importers'),
    legacyFunctions: code('legacy_functions'),
    fileFunctions: last('file_functions') ?? false,
    eyeglass: eyeglass === true ? {} : eyeglass || undefined,
  };
}

/** Validates the `sass` plugin option, whose keys are in camelCase, into config keys. */
export function sassKeysFromOptions(options: unknown): SassKeys {
  if (!isRecord(options)) return validate(sassSchema, objectDocument(options ?? {}));
  const keys: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    const key = NODE_SASS_NAMES[name] ?? name.replaceAll(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
    keys[key] = key in keys ? [...toArray(keys[key]), ...toArray(value)] : value;
  }
  return validate(sassSchema, objectDocument(keys));
}
