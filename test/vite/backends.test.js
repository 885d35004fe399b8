import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { visit, serve } from '../support/browser.js';
import { config, project, repo, run } from '../support/project.js';
import { background } from '../support/watchers.js';

const VITE = path.join(repo, 'node_modules/vite/bin/vite.js');
const manual = fs.readFileSync(path.join(repo, 'docs/vite.md'), 'utf8');

/** Each helper puts a prefix ahead of the manifest's file, and in development another ahead of the key. */
test.each([
  ['Laravel', { 'resources/js/app.js': 'console.log(1)' }, 'public/build', 'manifest.json', '/'],
  [
    'Rails',
    {
      'app/frontend/entrypoints/application.js': 'console.log(1)',
      'config/vite.json': {
        all: { sourceCodeDir: 'app/frontend' },
        development: { publicOutputDir: 'vite-dev', host: '127.0.0.1', port: 0 },
      },
    },
    'public/vite',
    '.vite/manifest.json',
    '/vite-dev/',
  ],
  ['Django', {}, 'static', 'manifest.json', '/static/'],
])(
  'the recipe for %s gives a classic script, built and in development',
  async (name, files, outDir, manifest, devPrefix) => {
    const [, recipe, , tag] = manual.split(`**${name}**`)[1].split(/```\w*/);
    const key = /'(.*?)'/.exec(tag)[1];
    const site = project(
      {
        ...files,
        'package.json': { type: 'module' },
        'vite.config.js': recipe,
        'js/a.js': 'function shared() {}',
        ...config({ paths: ['js'], out: 'assets', hash: true }),
      },
      ['rulebundle', 'laravel-vite-plugin', 'vite-plugin-ruby'],
    );
    const origin = await serve(site.root);
    const loads = async (url) => {
      site.write({ 'page.html': tag.replace(/src=".*"/, `src="${url}"`) });
      return (await visit(`${origin}/page.html`)).evaluate('typeof shared');
    };
    expect(
      await run(process.execPath, [VITE, 'build'], { cwd: site.root, env: { NODE_ENV: 'production' } }),
    ).toMatchObject({ status: 0 });
    expect(await loads(`/${outDir}/${site.json(`${outDir}/${manifest}`)[key].file}`)).toBe('function');

    let server;
    const env = { ...process.env, NO_COLOR: '1', NODE_ENV: 'development', LARAVEL_BYPASS_ENV_CHECK: '1' };
    background(
      [VITE, '--host', '127.0.0.1', '--port', '0'],
      { cwd: site.root, env },
      (line) => (server ??= /http:\/\/127\.0\.0\.1:\d+/.exec(line)?.[0]),
    );
    await expect.poll(() => server).toBeDefined();
    expect(await loads(server + devPrefix + key)).toBe('function');
  },
);
