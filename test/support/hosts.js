import * as esbuild from 'esbuild';
import { rulebundle as esbuildPlugin } from 'rulebundle/esbuild';
import { rulebundle as vitePlugin } from 'rulebundle/vite';

export const VITES = ['vite6', 'vite7', 'vite'];

export function esbuildOptions(site, options = {}, plugin = {}) {
  return {
    absWorkingDir: site.root,
    outdir: 'dist',
    logLevel: 'silent',
    ...options,
    plugins: [...(options.plugins ?? []), esbuildPlugin(plugin)],
  };
}

export function viteOptions(site, options = {}, plugin = {}) {
  return {
    root: site.root,
    configFile: false,
    logLevel: 'silent',
    ...options,
    plugins: [...(options.plugins ?? []), vitePlugin(plugin)],
  };
}

/** Each builds a project once, and gives the folder below which the rules' `out` folders lie. Failures throw. */
export const hosts = {
  async cli(site, { minimize }) {
    const { status, stderr } = await site.cli(['build', minimize ? '--min' : '--no-min']);
    if (status !== 0) throw new Error(stderr);
    return '.';
  },
  async esbuild(site, options) {
    await esbuild.build(esbuildOptions(site, { outdir: 'dist/esbuild' }, { force: true, ...options }));
    return 'dist/esbuild';
  },
  async vite(site, options) {
    const { build } = await import('vite');
    await build(viteOptions(site, { build: { outDir: 'dist/vite' } }, { force: true, ...options }));
    return 'dist/vite';
  },
};

/** Builds with every host, and gives what each wrote to `out`. */
export async function buildEverywhere(site, out, options) {
  const results = {};
  for (const [name, build] of Object.entries(hosts))
    results[name] = site.contents(`${await build(site, options)}/${out}`);
  return results;
}
