import { parseArgsStringToArgv } from 'string-argv';
import { fail, type Location } from '../base/diagnostics.js';
import type { Reader } from '../disk/reader.js';
import { objectDocument } from './document.js';
import { type SassKeys, sassSchema } from './schema.js';
import { suggest } from '../base/suggest.js';
import { validate } from './validate.js';

/** What `sass_opts` says: `sass` keys, and three settings that only flags can give. */
export interface SassFlags {
  readonly keys: SassKeys;
  readonly quiet: boolean;
  readonly compressed: boolean;
  readonly fatalDeprecations: readonly string[];
}

const SHORT: Record<string, string> = {
  I: 'load-path',
  s: 'style',
  t: 'style',
  q: 'quiet',
  r: 'require',
  E: 'default-encoding',
  C: 'no-cache',
  g: 'debug-info',
  l: 'line-numbers',
  w: 'watch',
  o: 'output',
  x: 'omit-source-map-url',
  c: 'color',
  f: 'force',
  i: 'indented-syntax',
  p: 'pkg-importer',
};
const LISTS: Record<string, string> = {
  'load-path': 'load_paths',
  'include-path': 'load_paths',
  importer: 'legacy_importers',
  functions: 'legacy_functions',
  'silence-deprecation': 'silence_deprecations',
  'fatal-deprecation': 'fatal',
};
const VALUES = ['style', 'output-style', 'indent-type', 'indent-width', 'linefeed', 'pkg-importer'];
const SWITCHES = ['quiet', 'quiet-deps', 'verbose', 'unix-newlines'];
const OBSOLETE_VALUES = [
  'precision',
  'require',
  'default-encoding',
  'cache-location',
  'output',
  'source-map-root',
  'source-map-urls',
  'future-deprecation',
];
const OBSOLETE_SWITCHES = [
  'cache',
  'sourcemap',
  'source-map',
  'source-map-contents',
  'source-map-embed',
  'embed-sources',
  'embed-source-map',
  'omit-source-map-url',
  'source-comments',
  'line-numbers',
  'line-comments',
  'debug-info',
  'compass',
  'scss',
  'sass',
  'indented',
  'indented-syntax',
  'watch',
  'update',
  'poll',
  'recursive',
  'follow',
  'force',
  'trace',
  'color',
  'unicode',
  'charset',
  'error-css',
  'error-bell',
  'stop-on-error',
  'stdin',
];
const KNOWN = [...Object.keys(LISTS), ...VALUES, ...SWITCHES];

export function parseSassFlags(reader: Reader, text: string, at: Location): SassFlags {
  const words = text.trim() ? parseArgsStringToArgv(text) : [];
  const lists: Record<string, string[]> = {};
  const values = new Map<string, string>();
  const switches = new Map<string, boolean>();
  const ignore = (flag: string, why: string, remedy: string): void =>
    reader.warn({ message: `options.sass_opts: ${flag} ${why} and is ignored.`, remedy, ...at });

  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const [, long, short, attached] = /^(?:--([^=]+)=?|-(\w)=?)(.*)$/s.exec(word) ?? [];
    const name = long ?? SHORT[short ?? ''] ?? word;
    const positive = name.replace(/^no-/, '');
    const flag = long ? `--${long}` : word;
    const value = (): string =>
      attached ||
      (words.shift() ?? fail(`options.sass_opts: ${flag} needs a value.`, 'Add the value, or remove the flag.', at));
    const list = Object.hasOwn(LISTS, name) ? LISTS[name] : undefined;
    if (list) (lists[list] ??= []).push(...(name.endsWith('deprecation') ? value().split(',') : [value()]));
    else if (VALUES.includes(name)) values.set(name.replace('output-', ''), value());
    else if (SWITCHES.includes(positive)) switches.set(positive, name === positive && attached !== 'false');
    else if (OBSOLETE_VALUES.includes(name) || OBSOLETE_SWITCHES.includes(positive)) {
      if (OBSOLETE_VALUES.includes(name) || /^(?:true|false|none|auto|file|inline)$/.test(words[0] ?? '')) value();
      ignore(
        flag,
        'has no meaning here',
        /map|sources/.test(name) ? 'Remove it. Source maps are set by options.sourcemap.' : 'Remove it.',
      );
    } else
      ignore(
        flag,
        'is not a Sass flag',
        suggest(
          flag,
          KNOWN.map((known) => `--${known}`),
        ),
      );
  }

  const style = values.get('style') ?? 'expanded';
  if (style === 'nested' || style === 'compact')
    ignore(`--style ${style}`, 'no longer exists in Sass', 'Use expanded or compressed.');
  else if (style !== 'expanded' && style !== 'compressed')
    fail(`options.sass_opts: "${style}" is not an output style.`, suggest(style, ['expanded', 'compressed']), at);

  const { fatal = [], ...listKeys } = lists;
  const width = values.get('indent-width');
  const keys = {
    ...listKeys,
    quiet_deps: switches.get('quiet-deps'),
    verbose: switches.get('verbose'),
    indent_type: values.get('indent-type'),
    indent_width: width === undefined ? undefined : Number(width),
    linefeed: values.get('linefeed'),
  };
  return {
    keys: validate(sassSchema, { ...objectDocument(keys), locate: () => at }),
    quiet: switches.get('quiet') ?? false,
    compressed: style === 'compressed',
    fatalDeprecations: fatal,
  };
}
