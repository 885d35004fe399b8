// What to say about the calls of Mix that make no output.
import type { Note } from '../../description.js';
import type { MixCall } from './driver.js';
import { recordOf, textsIn } from './paths.js';

/** These are carried over, or change nothing that is built. */
const SILENT = /^(?:setPublicPath|setResourceRoot|sourceMaps|disable\w*Notifications|extend|vue|dump\w*)$/;
const HARMLESS_WEBPACK = /^(?:stats|devServer|devtool|watchOptions|performance|cache|mode|node|output)$/;

const doubt = (text: string): Note[] => [{ kind: 'doubt', text }];
const skipped = (text: string): Note[] => [{ kind: 'skipped', text }];

function aliases(value: unknown): Note[] {
  const names = Object.keys(recordOf(value));
  if (names.length === 0) return [];
  return doubt(
    `The aliases ${names.join(', ')} are not carried over. Give them as "paths" in tsconfig.json, if modules use them.`,
  );
}

export function notesOn({ method, args: [first] }: MixCall): Note[] {
  if (SILENT.test(method)) return [];
  switch (method) {
    case 'options': {
      const purges = Boolean(recordOf(first).purifyCss);
      return purges ? skipped('The option purifyCss of Mix: rules that no page uses now stay in the stylesheets.') : [];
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
        'mix.extract(): each entry now holds its own packages. The chunks that pages load are written without code.',
      );
    case 'autoload': {
      const names = textsIn(Object.values(recordOf(first))).join(', ');
      return doubt(
        `mix.autoload() gave modules ${names} without an import. A module that relies on that now needs the import, or a global of that name.`,
      );
    }
    case 'alias':
      return aliases(first);
    case 'webpackConfig': {
      const { resolve, ...rest } = recordOf(first);
      const lost = Object.keys(rest).filter((key) => !HARMLESS_WEBPACK.test(key));
      return [
        ...aliases(recordOf(resolve).alias),
        ...(lost.length > 0 ? doubt(`mix.webpackConfig(): ${lost.join(', ')} cannot be carried over.`) : []),
      ];
    }
    default:
      return (
        /^(?:browserSync|then|after|before|babelConfig|purgeCss|eslint|stylelint|bundleAnalyzer)$/.test(method)
          ? skipped
          : doubt
      )(`mix.${method}() has no place in a config.`);
  }
}
