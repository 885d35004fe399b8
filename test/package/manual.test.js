import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { repo } from '../support/project.js';

const read = (name) => fs.readFileSync(path.join(repo, name), 'utf8');
const PAGES = [
  'README.md',
  'CONTRIBUTING.md',
  ...fs.readdirSync(path.join(repo, 'docs')).map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'));

const { properties: top } = JSON.parse(read('dist/schema.json'));
const keysOf = (node) =>
  node?.properties ?? keysOf(node.items ?? node.anyOf.find((each) => each.properties ?? each.items));
const [rule, options] = [keysOf(top.watch), keysOf(top.options)];
const picked = (group, isWanted) => Object.fromEntries(Object.entries(group).filter(([key]) => isWanted(key)));
const { assets, ...eyeglass } = keysOf(keysOf(options.sass).eyeglass);

test.each([
  ['config', 'Watch rules', picked(rule, (key) => !options[key])],
  ['config', 'Settings', picked(rule, (key) => options[key])],
  ['config', 'Options', picked(options, (key) => !rule[key])],
  ['config', 'Ignore rules', keysOf(top.ignore)],
  ['sass', 'Settings', keysOf(options.sass)],
  [
    'sass',
    'eyeglass',
    {
      ...eyeglass,
      ...Object.fromEntries(Object.entries(keysOf(assets)).map(([key, node]) => [`assets.${key}`, node])),
    },
  ],
  ['styles', 'Less', keysOf(options.less)],
  ['steps', 'Replace', keysOf(options.replace)],
  ['steps', 'Transforms', keysOf(options.transforms)],
  ['steps', 'AngularJS', keysOf(rule.ng_templates)],
])('the table in %s.md under "%s" has each key of the schema once, and no other', (page, heading, keys) => {
  const [section] = read(`docs/${page}.md`).split(`\n## ${heading}\n`)[1].split('\n#');
  const cells = Array.from(section.matchAll(/^\| (`.*?) \|/gm), ([, cell]) => cell.replaceAll('`', '').split(', '));
  expect(cells.flat().toSorted()).toEqual(Object.keys(keys).toSorted());
  expect(Object.keys(keys).filter((key) => !keys[key].description)).toEqual([]);
});

test('every link leads somewhere, and the README lists every page', () => {
  const anchorsOf = (page) =>
    Array.from(read(page).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replaceAll(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const links = PAGES.flatMap((page) =>
    Array.from(read(page).matchAll(/\]\(([^):#]*)(?:#([^)]*))?\)/g), ([, file, anchor]) => ({
      page,
      to: file ? path.posix.join(path.dirname(page), file) : page,
      anchor,
    })),
  );
  const isBroken = ({ to, anchor }) =>
    !fs.existsSync(path.join(repo, to)) || (anchor && !anchorsOf(to).includes(anchor));
  expect(links.filter(isBroken)).toEqual([]);
  expect(links.filter(({ page }) => page === 'README.md').map(({ to }) => to)).toEqual(
    expect.arrayContaining(PAGES.slice(1)),
  );
});
