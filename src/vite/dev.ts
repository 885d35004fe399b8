import type { Plugin, ViteDevServer } from 'vite';
import type { Options } from '../shared/config/options.js';
import { relativePosix } from '../shared/base/paths.js';
import { possibleBundles } from '../shared/plan/names.js';
import { DevBuilder } from './dev-builder.js';
import type { Wishes } from './host.js';
import { pageFiles, type PageSource } from './html.js';
import { serveOutputs } from './middleware.js';

/** The first of Vite's own middlewares that follow its checks. Which ones exist depends on its settings. */
const BEHIND_CHECKS = [
  'viteCachedTransformMiddleware',
  'viteProxyMiddleware',
  'viteBaseMiddleware',
  'viteHMRPingMiddleware',
];

export function devPlugin(
  options: Options,
  wishes: Wishes,
): { plugin: Plugin; page: () => Promise<PageSource | undefined> } {
  /** During a restart the new server is made before the old one closes. */
  const servers: { server: ViteDevServer; builder: DevBuilder }[] = [];
  const plugin: Plugin = {
    name: 'rulebundle:dev',
    apply: 'serve',

    configureServer(server) {
      const builder = new DevBuilder(server, options, wishes);
      servers.push({ server, builder });
      // Our place is behind Vite's host and CORS checks, and ahead of its file serving, which could find an old bundle.
      return () => {
        const { stack } = server.middlewares;
        const index = stack.findIndex(
          ({ handle }) => typeof handle === 'function' && BEHIND_CHECKS.includes(handle.name),
        );
        stack.splice(index === -1 ? stack.length : index, 0, { route: '', handle: serveOutputs(server, builder) });
      };
    },

    async closeBundle() {
      const index = servers.findIndex(({ server }) => server.config === this.environment.getTopLevelConfig());
      await servers.splice(index, index === -1 ? 0 : 1)[0]?.builder.close();
    },
  };

  const page = async (): Promise<PageSource | undefined> => {
    const current = servers.at(-1);
    if (!current) return undefined;
    const { server, builder } = current;
    await builder.refresh();
    const { good, last, outDir } = builder;
    const expected = (last?.config ? possibleBundles(last.config, outDir) : []).map(
      (file) => `/${relativePosix(outDir, file)}`,
    );
    return {
      base: server.config.base,
      files: good
        ? pageFiles(good, outDir, false)
        : expected.map((url) => ({ stable: url, actual: url, isInjected: true })),
    };
  };
  return { plugin, page };
}
