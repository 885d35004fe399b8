import type { Value } from 'sass';
import { toPosix } from '../../base/paths.js';
import type { SassApi } from '../compiler.js';
import type { Functions } from '../functions.js';
import type { Assets } from './assets.js';
import type { AssetCatalog } from './catalog.js';

/** What `@import "assets"` adds. The functions are always there, but only a stylesheet can declare a mixin. */
export const ASSET_MIXINS = `
@mixin asset-register($module, $url, $path, $uri: null) { $none: asset-register($module, $url, $path, $uri); }
@mixin asset-register-all($module, $assets) { $none: asset-register-all($module, $assets); }
`;

/** The text of a string, or nothing for `null`. */
export function textOf(value: Value | undefined, parameter?: string): string {
  return value?.realNull ? value.assertString(parameter).text : '';
}

export function assetFunctions(api: SassApi, assets: Assets, catalog: AssetCatalog): Functions {
  // eyeglass calls the parameter `$relative-path`, and `$path` works too.
  const use = ([name, alias]: Value[]): Promise<string> =>
    assets.use(textOf(name, 'relative-path') || textOf(alias, 'path'));
  const quoted = (name: string): Value => (name ? new api.SassString(name) : api.sassNull);
  const register = (module?: Value, url?: Value, file?: Value, uri?: Value): Value => {
    const name = textOf(url, 'url');
    catalog.register(textOf(module, 'module'), name, textOf(file, 'path'), textOf(uri, 'uri') || name);
    return api.sassNull;
  };
  return {
    'asset-uri($relative-path: null, $path: null)': async (values) => new api.SassString(await use(values)),
    'asset-url($relative-path: null, $path: null)': async (values) =>
      new api.SassString(`url(${JSON.stringify(await use(values))})`, { quotes: false }),
    'eyeglass-normalize-uri($uri, $type: web)': ([uri]) => new api.SassString(toPosix(textOf(uri, 'uri'))),
    'asset-modules()': () => new api.SassList([...catalog.named].map(quoted)),
    'asset-list($module: null)': ([module]) => {
      const names = catalog.list(textOf(module, 'module'));
      return names.length > 0 ? new api.SassList(names.map(quoted)) : api.sassNull;
    },
    'asset-register($module, $url, $path, $uri: null)': (values) => register(...values),
    'asset-register-all($module, $assets)': ([module, all]) => {
      for (const [url, asset] of all?.assertMap('assets').contents ?? []) {
        const field = (name: string): Value | undefined => asset.assertMap('assets').contents.get(quoted(name));
        register(module, url, field('filepath'), field('uri'));
      }
      return api.sassNull;
    },
  };
}
