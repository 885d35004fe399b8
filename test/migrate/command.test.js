import { expect, test } from 'vitest';
import { project } from '../support/project.js';

const SITE = {
  'package.json': {
    scripts: { build: 'cat js/b.js js/a.js > www/app.js && cat css/*.css > www/app.css && frobnicate www' },
  },
  'js/a.js': 'var a',
  'js/b.js': 'window.b = 1; function added() {}',
  'css/a.css': 'a::before, [type="x"] > b { top: 0 } .new { top: 0 }',
  'www/app.js': 'var a,gone;window.b=1',
  'www/app.css': 'a:before{top:0}[type=x]>b{top:0}.new{top:0}',
};

test('the report names what was not carried over, and what differs from the old outputs', async () => {
  const site = project(SITE);
  const { status, stdout } = await site.cli(['init']);
  expect(status).toBe(0);
  expect(stdout).toMatch(/Not carried over:\n.*frobnicate/);
  expect(stdout).toContain(
    'www/app.js: the globals differ (2 are shared): only the old one has gone; only the new one has added',
  );
  expect(stdout).toContain('www/app.css: the same selectors (3)');
  expect([site.read('www/app.js'), site.has('.rulebundle')]).toEqual([SITE['www/app.js'], false]);
});

test('--dry-run prints the config that init writes, and a config is never overwritten', async () => {
  const site = project(SITE);
  const { stdout } = await site.cli(['init', '--dry-run']);
  expect(site.list('.')).toEqual(Object.keys(SITE).toSorted());
  const { config, errors } = JSON.parse((await site.cli(['init', '--json'])).stdout);
  expect([site.read('bundler.config.json'), config.watch[0].paths, errors]).toEqual([
    stdout,
    ['js/b.js', 'js/a.js'],
    [],
  ]);
  site.write({ 'bundler.config.json': 'mine' });
  expect([(await site.cli(['init'])).status, site.read('bundler.config.json')]).toEqual([1, 'mine']);
  expect((await site.cli(['build', '--dry-run'])).status).toBe(2);
});

test('what only an old Sass took is mended in the config', async () => {
  const site = project({
    'package.json': {
      scripts: { build: 'node-sass a.scss www/a.css && node-sass b.sass www/b.css && cat lib/kit/kit.js > www/all.js' },
    },
    '.bowerrc': { directory: 'lib' },
    'a.scss': '@media screen and(min-width: 1px) { a { top: 0 } }',
    'b.sass': 'a\n  top: 0\nb\n\ttop: 1px',
  });
  expect((await site.cli(['init'])).stdout).toContain('not installed: lib/kit');
  site.write({ 'lib/kit/kit.js': 'var kit' });
  await site.build();
  expect([site.read('www/a.css'), site.read('www/b.css')]).toEqual([
    expect.stringContaining('and (min'),
    expect.stringContaining('top: 1px'),
  ]);
});
