import fs from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { config, project } from '../support/project.js';
import { watchers } from '../support/watchers.js';

const RULE = { paths: ['js'], scss_in: ['s/main.scss'], sass: { environments: ['production'] } };
const FILES = { 'js/a.js': 'one();', 's/main.scss': '@use "style";', 's/style.scss': 'a{top:1px}', ...config(RULE) };

/** Name, the files that differ at the start, and the steps. */
const SCENARIOS = [
  [
    'new folders, renames and deletions',
    {},
    async ({ site, js, text }) => {
      await js().toContain('one');
      fs.mkdirSync(site.at('js/n'));
      site.write({ 'js/a.js': 'two();' });
      await js().toContain('two');
      site.write({ 'js/n/a.js': 'nested();' });
      await js().toContain('nested');
      for (const word of ['first', 'again', 'third']) {
        site.write({ 'js/.a.tmp': `${word}();` });
        site.rename('js/.a.tmp', 'js/a.js');
        await js().toContain(word);
      }
      site.rename('js/a.js', 'js/b.js');
      await text('out/bundle.js.json').toContain('js/b.js');
      await js().toBe('third();\n;\nnested();\n');
      site.write({ old: 'older();' });
      fs.utimesSync(site.at('old'), 1e9, 1e9);
      site.rename('old', 'js/b.js');
      await js().toContain('older');
      site.remove('js/b.js');
      await js().toBe('nested();\n');
    },
  ],
  [
    'a missing partial, an override and a new rule',
    {},
    async ({ site, css, text, failure }) => {
      await css().toContain('1px');
      site.write({ 's/style.production.scss': 'a{top:2px}' });
      await css().toContain('2px');
      site.write({ 's/main.scss': '@use "n";' });
      await failure("Can't find stylesheet");
      site.write({ 's/_n.scss': 'a{top:3px}' });
      await css().toContain('3px');
      site.write({
        'bundler.config.json': {
          watch: [
            { ...RULE, out: 'out' },
            { paths: ['js'], out: 'more' },
          ],
        },
      });
      await text('more/bundle.js').toContain('one');
    },
  ],
  [
    'a broken start, a broken config and a deleted folder',
    { 's/style.scss': 'a{' },
    async ({ site, js, css, failure }) => {
      await failure('expected');
      site.write({ 's/style.scss': 'a{top:2px}' });
      await css().toContain('2px');
      site.write({ 'bundler.config.json': '{' });
      await failure('not valid JSON');
      site.write(config(RULE));
      site.remove('js');
      await failure('does not exist');
      site.write({ 'js/z.js': 'back();' });
      await js().toBe('back();\n');
      site.write({ 'js/z.js': 'still();' });
      await js().toBe('still();\n');
    },
  ],
  [
    'an edit during a build',
    {
      // This function edits a source that the running build has already read.
      'edit.cjs':
        'module.exports = { "edit($n)": (n) => (require("fs").writeFileSync(__dirname + "/js/a.js", `during${n.getValue()}();`), n) }',
      ...config({ ...RULE, sass: { legacy_functions: 'edit.cjs' } }),
    },
    async ({ site, js }) => {
      await js().toContain('one');
      site.write({ 's/style.scss': 'a{top:edit(7)}' });
      await js().toContain('during7');
    },
  ],
  [
    'its own output in a scanned folder',
    config({ paths: ['.'], ts_in: ['m.ts'], ts_out: '.' }),
    async ({ site, js, watcher, failure }) => {
      await failure('m.ts');
      site.write({ 'm.ts': 'export {}' });
      await js().toContain('one');
      site.write({ 'top.js': 'atTop();' });
      await js().toContain('atTop');
      const isQuiet = async () => {
        const before = watcher.builds?.();
        await pause(1200);
        return watcher.builds?.() === before;
      };
      await expect.poll(isQuiet).toBe(true);
    },
  ],
];

describe.each(Object.keys(watchers))('%s', (name) => {
  test.each(SCENARIOS)('%s', async (_, files, steps) => {
    const site = project({ ...FILES, ...files });
    const watcher = await watchers[name](site);
    const text = (file) => expect.poll(async () => (await watcher.read(file)) ?? '');
    const failure = (message) => expect.poll(() => watcher.errors.join()).toContain(message);
    await steps({ site, watcher, text, failure, js: () => text('out/bundle.js'), css: () => text('out/bundle.css') });
  });
});
