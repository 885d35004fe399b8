import path from 'node:path';
import type { HtmlTagDescriptor, Plugin, RenderBuiltAssetUrl } from 'vite';
import type { Build } from '../shared/output/build.js';
import { decodePath, encodePath, relativePosix } from '../shared/base/paths.js';
import { applyEdits, type Edit } from '../shared/text/comments.js';
import { tagsIn } from '../shared/text/html.js';

/** A bundle as a page sees it. Both paths start at the output folder, with a slash. */
export interface PageFile {
  readonly stable: string;
  readonly actual: string;
  /** Whether `inject` gives it a tag: a rule's bundle, in its minimized form if there are two. */
  readonly isInjected: boolean;
}

export interface PageSource {
  readonly base: string;
  readonly renderUrl?: RenderBuiltAssetUrl;
  readonly files: readonly PageFile[];
}

export function pageFiles(
  { files, outputs }: Pick<Build, 'files' | 'outputs'>,
  outDir: string,
  withHash: boolean,
): PageFile[] {
  const urlOf = (file: string): string => `/${relativePosix(outDir, file)}`;
  const minimized = new Set(outputs.flatMap(({ rule }) => (rule.settings.minimize ? rule.key : [])));
  const injected = new Set(
    outputs.flatMap(({ rule, spec }) =>
      rule.isOfPage || (minimized.has(rule.key) && !rule.settings.minimize) ? [] : spec.stablePath,
    ),
  );
  return files.flatMap(({ path: file, stablePath }) =>
    stablePath
      ? { stable: urlOf(stablePath), actual: urlOf(withHash ? file : stablePath), isInjected: injected.has(stablePath) }
      : [],
  );
}

/** The output that a page's URL names. */
export function fileAt({ base, files }: PageSource, page: string, url: string): PageFile | undefined {
  if (/^(?:[a-z]+:|\/\/)/i.test(url)) return undefined;
  const written = path.posix.resolve(
    path.posix.dirname(page),
    decodePath(url.replace(/[?#].*/s, '').replace(/^%BASE_URL%\/?/, '/')),
  );
  return files.find(({ stable }) => written === stable || written === base + stable.slice(1));
}

export function hrefOf({ base, renderUrl }: PageSource, page: string, { actual }: Pick<PageFile, 'actual'>): string {
  const own = renderUrl?.(actual.slice(1), { type: 'asset', hostId: page.slice(1), hostType: 'html', ssr: false });
  if (typeof own === 'string' && own) return own;
  const isRelative = (typeof own === 'object' ? own.relative : undefined) ?? (base === './' || base === '');
  if (!isRelative) return base + encodePath(actual.slice(1));
  const relative = encodePath(path.posix.relative(path.posix.dirname(page), actual));
  return relative.startsWith('.') ? relative : `./${relative}`;
}

const MARK = 'data-rulebundle';

/** Points a page's tags at the bundles. Vite must neither bundle those tags nor warn about them. */
export function htmlPlugins(inject: boolean, current: () => Promise<PageSource>): Plugin[] {
  return [
    {
      name: 'rulebundle:find-tags',
      transformIndexHtml: {
        order: 'pre',
        async handler(html, { path: page }) {
          const { base, files } = await current();
          const edits = tagsIn(html).flatMap(({ url, start, end, attribute, attributes }): Edit[] => {
            const file = fileAt({ base, files }, page, url);
            if (!file) return [];
            const suffix = (/[?#].*/s.exec(url)?.[0] ?? '').replaceAll('&', '&amp;').replaceAll('"', '&quot;');
            return [
              {
                start,
                end,
                text: `${attribute}="${encodePath(file.stable)}${suffix}"${attributes.has('vite-ignore') ? '' : ' vite-ignore'} ${MARK}`,
              },
            ];
          });
          return applyEdits(html, edits);
        },
      },
    },
    {
      name: 'rulebundle:write-tags',
      transformIndexHtml: {
        order: 'post',
        async handler(html, { path: page }) {
          const source = await current();
          const { base, files } = source;
          const missing = new Set(files.filter(({ isInjected }) => isInjected));
          const edits = tagsIn(html).flatMap(({ url, start, end, attribute, attributes, kind }): Edit[] => {
            const [, name = '', suffix = ''] = /^([^?#]*)(.*)$/s.exec(url) ?? [];
            const file = attributes.has(MARK)
              ? files.findLast(
                  ({ stable }) => name === encodePath(stable) || name === base + encodePath(stable.slice(1)),
                )
              : undefined;
            if (!file) return [];
            if (kind !== 'other') missing.delete(file);
            const href = (hrefOf(source, page, file) + suffix).replaceAll('&', '&amp;').replaceAll('"', '&quot;');
            return [
              {
                start,
                end: end + (/^\s+data-rulebundle(?:="")?/.exec(html.slice(end))?.[0].length ?? 0),
                text: `${attribute}="${href}"`,
              },
            ];
          });
          const tags = (inject ? [...missing] : []).map((file): HtmlTagDescriptor => {
            const href = hrefOf(source, page, file);
            return file.stable.endsWith('.css')
              ? { tag: 'link', attrs: { rel: 'stylesheet', href }, injectTo: 'head' }
              : { tag: 'script', attrs: { src: href }, injectTo: 'body' };
          });
          return { html: applyEdits(html, edits), tags };
        },
      },
    },
  ];
}
