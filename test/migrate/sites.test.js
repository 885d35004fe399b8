import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { openWith } from '../support/browser.js';
import { project } from '../support/project.js';

const folder = path.join(import.meta.dirname, 'old-builds');

/** The outputs that take the place of a page's tags, in the page's order. */
function bundlesFor(site, outputs, tags) {
  const used = tags.map((tag) =>
    outputs.find(
      ({ manifest: { sources } }) => sources.includes(tag) && sources.every((source) => tags.includes(source)),
    ),
  );
  return [...new Set(used.map((output, index) => (output ? path.relative(site.root, output.path) : tags[index])))];
}

test.each(fs.readdirSync(folder))('%s moves with no edit', async (name) => {
  const { files, stale, expect: wanted } = JSON.parse(fs.readFileSync(path.join(folder, name), 'utf8'));
  const site = project(files, ['less', 'rtlcss', 'ng-annotate-patched', '@swc/core']);
  const init = await site.cli(['init']);
  expect(init).toMatchObject({ status: 0, stderr: '' });
  for (const step of wanted.reported) expect(init.stdout).toContain(step);
  const { outputs } = await site.build();

  const index = wanted.manifest && site.json(wanted.manifest.path);
  expect(Object.keys(index ?? {})).toEqual(expect.arrayContaining(wanted.manifest?.keys ?? []));
  const resolve = (file) =>
    file.startsWith('@')
      ? path.posix.join(path.posix.dirname(wanted.manifest.path), index[file.slice(1)].replace(/\?.*/, ''))
      : file;
  for (const [file, patterns] of Object.entries(wanted.files))
    for (const pattern of patterns) expect(site.read(resolve(file))).toMatch(new RegExp(pattern));
  for (const [file, patterns] of Object.entries(wanted.lacks))
    for (const pattern of patterns) expect(site.read(resolve(file))).not.toMatch(new RegExp(pattern));
  expect(wanted.absent.filter(site.has)).toEqual([]);
  expect(Object.keys(files).filter((file) => !stale.includes(file) && site.read(file) !== files[file])).toEqual([]);

  for (const { load, tags, most, body, probe, want } of wanted.pages) {
    const loaded = load?.map(resolve) ?? bundlesFor(site, outputs, tags);
    expect(loaded.length).toBeLessThanOrEqual(most ?? load.length);
    const page = await openWith(site, loaded, body);
    expect([await page.evaluate(probe), page.errors, page.missing]).toEqual([want, [], []]);
  }
});
