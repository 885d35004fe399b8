// Vite joins a page's stylesheets into one at the end of its head, which would take them past a bundle's link.
// So a sheet that has to stay on its side of such a link is built on its own, and keeps its tag.
import path from 'node:path';
import type { Plugin, ResolvedConfig } from 'vite';
import { decodePath, relativePosix } from '../shared/base/paths.js';
import { applyEdits, type Edit } from '../shared/text/comments.js';
import { type Tag, tagsIn } from '../shared/text/html.js';
import { fileAt, hrefOf, type PageSource } from './html.js';

const ATTRIBUTE = 'data-rulebundle-sheet';

export function cascadePlugins(current: () => PageSource): Plugin[] {
  /** The ids of the sheets that are built alone, and the files that came of them. */
  const ids: string[] = [];
  const built = new Map<string, string>();
  let config: ResolvedConfig | undefined;
  const common = {
    apply: 'build',
    applyToEnvironment: ({ config: own }) => own.consumer === 'client',
  } satisfies Partial<Plugin>;
  return [
    {
      ...common,
      name: 'rulebundle:split-sheets',
      enforce: 'pre',
      configResolved: (resolved) => void (config = resolved),
      transform: {
        filter: { id: /\.html$/ },
        async handler(html, id) {
          if (!config || !id.endsWith('.html')) return undefined;
          const page = `/${relativePosix(config.root, id)}`;
          const edits: Edit[] = [];
          for (const { url, start, end } of sheetsToSplit(html, (tag) => !!fileAt(current(), page, tag.url))) {
            const written = decodePath(url.replace(/[?#].*/s, ''));
            const file = await this.resolve(written.startsWith('/') ? written : `./${written}`, id);
            if (!file || file.external || (config.publicDir && path.resolve(file.id).startsWith(config.publicDir)))
              continue;
            if (!config.build.cssCodeSplit) {
              this.warn(
                `${url} now comes after a bundle's link in ${page}. Set build.cssCodeSplit to true to keep their order.`,
              );
              continue;
            }
            const own = `${file.id}${file.id.includes('?') ? '&' : '?'}rulebundle`;
            if (!ids.includes(own)) ids.push(own);
            this.emitFile({ type: 'chunk', id: own, name: path.parse(written).name });
            edits.push({ start, end, text: `${ATTRIBUTE}="${ids.indexOf(own)}" href="data:,"` });
          }
          return edits.length > 0 ? { code: applyEdits(html, edits), map: null } : undefined;
        },
      },
      generateBundle: {
        order: 'pre',
        handler(_, bundle) {
          for (const chunk of Object.values(bundle)) {
            const [file] = (chunk.type === 'chunk' && chunk.viteMetadata?.importedCss) || [];
            if (file && chunk.type === 'chunk' && chunk.facadeModuleId) built.set(chunk.facadeModuleId, file);
          }
        },
      },
    },
    {
      ...common,
      name: 'rulebundle:link-sheets',
      transformIndexHtml: {
        order: 'post',
        handler(html, { path: page }) {
          const edits = (html.includes(ATTRIBUTE) ? tagsIn(html) : []).flatMap(({ start, end, attributes }): Edit[] => {
            const number = attributes.get(ATTRIBUTE);
            if (number === undefined) return [];
            // An empty sheet gives no file.
            const file = built.get(ids[Number(number)] ?? '');
            const href = file ? hrefOf(current(), page, { actual: `/${file}` }) : 'data:text/css,';
            return [{ start: start - `${ATTRIBUTE}="${number}" `.length, end, text: `href="${href}"` }];
          });
          return applyEdits(html, edits);
        },
      },
    },
  ];
}

/** Those ahead of a bundle's link, and all of them where that link lies below the head. */
function sheetsToSplit(html: string, isBundle: (tag: Tag) => boolean): Tag[] {
  const links = tagsIn(html).filter(({ kind }) => kind === 'stylesheet');
  const last = links.findLast(isBundle);
  const isJoined = ({ url, attributes }: Tag): boolean =>
    !/^(?:[a-z]+:|\/\/)/i.test(url) && ['media', 'disabled', 'vite-ignore'].every((name) => !attributes.has(name));
  return links.filter((tag) => last && !isBundle(tag) && isJoined(tag) && (tag.start < last.start || !last.isInHead));
}
