// What to say about the calls of Mix that make no output.
import { toArray } from '../../../shared/base/guards.js';
import type { Note } from '../../description.js';
import { isCall, recordOf, textsIn } from '../../plugins/arguments.js';
import type { MixCall } from './driver.js';
import type { Settings } from './settings.js';

/** These are carried over, or change nothing that is built. */
const SILENT = /^(?:setPublicPath|setResourceRoot|sourceMaps|disable\w*Notifications|extend|dump\w*)$/;
const HARMLESS_WEBPACK = /^(?:stats|devServer|devtool|watchOptions|performance|cache|mode|node|output)$/;
const KNOWN_PLUGINS = /livereload|browser-?sync|notifier|analyzer|progress|vue-loader|ProvidePlugin/i;

const doubt = (text: string): Note[] => [{ kind: 'doubt', text }];
const skipped = (text: string): Note[] => [{ kind: 'skipped', text }];

/** They go into a new tsconfig.json, but one that is there is not changed. */
function aliases(mix: Settings, value: unknown): Note[] {
  const names = Object.keys(recordOf(value));
  if (names.length === 0 || mix.kindOf('tsconfig.json') === 'none') return [];
  return doubt(`The aliases ${names.join(', ')} count only if tsconfig.json has them in "paths".`);
}

export function notesOn(mix: Settings, { method, args: [first] }: MixCall): Note[] {
  if (SILENT.test(method)) return [];
  switch (method) {
    case 'vue':
    case 'vue3':
    case 'options': {
      const { purifyCss, extractStyles, extractVueStyles = extractStyles } = recordOf(first);
      return [
        ...(purifyCss
          ? skipped('The option purifyCss of Mix: rules that no page uses now stay in the stylesheets.')
          : []),
        ...(extractVueStyles
          ? doubt("The styles of Vue's components are no longer extracted. The script puts them into the page.")
          : []),
      ];
    }
    case 'version': {
      const files = textsIn(first);
      if (files.length === 0) return [];
      return [
        {
          kind: 'advice',
          text: `mix.version() names ${files.join(', ')}. mix-manifest.json now lists only what is built or copied, so link any other file with asset().`,
        },
      ];
    }
    case 'extract':
    case 'extractVendors':
      return skipped(
        'mix.extract(): each entry now holds its own copy of the packages that it imports. The chunks that pages load are written without code.',
      );
    case 'autoload': {
      const names = textsIn(Object.values(recordOf(first))).join(', ');
      return [
        {
          kind: 'advice',
          text: `mix.autoload(): ${names} are now globals, which each entry sets if the page has none.`,
        },
      ];
    }
    case 'alias':
      return aliases(mix, first);
    case 'webpackConfig': {
      const { resolve, externals: _, plugins = [], ...rest } = recordOf(first);
      const lost = [
        ...Object.keys(rest).filter((key) => !HARMLESS_WEBPACK.test(key)),
        ...toArray(plugins)
          .map((plugin) => (isCall(plugin) ? plugin.$call : 'a plugin'))
          .filter((name) => !KNOWN_PLUGINS.test(name)),
      ];
      return [
        ...aliases(mix, recordOf(resolve).alias),
        ...(lost.length > 0 ? doubt(`mix.webpackConfig(): ${lost.join(', ')} cannot be carried over.`) : []),
      ];
    }
    default:
      return (
        /^(?:browserSync|then|after|before|babelConfig|purgeCss|purifyCss|eslint|stylelint|bundleAnalyzer)$/.test(
          method,
        )
          ? skipped
          : doubt
      )(`mix.${method}() has no place in a config.`);
  }
}
