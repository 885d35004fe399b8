import { expect, test } from 'vitest';
import { config, project } from '../support/project.js';

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

test('like warnings are folded into one with a count, also from the cache, and others stay', async () => {
  const site = project({
    'c/a.css': times(3000, (n) => `.a${n}{background:url(img/${n}.png)}`).join(''),
    'c/b.css': 'a { background: url(gone) }\n@import "late.css";',
    ...Object.fromEntries(times(30, (n) => [`c/m${n}.js`, 'export {};'])),
    ...config({ paths: ['c'] }),
  });
  const { warnings } = await site.build();
  expect(warnings.map(({ message }) => message)).toEqual([
    expect.stringMatching(/ES module.* 30 like warnings in 30 files/),
    expect.stringMatching(/url\(img\/0\.png\).* 3001 like warnings in 2 files/),
    expect.stringContaining('Browsers ignore this @import'),
  ]);
  expect((await site.build()).warnings).toEqual(warnings);
});

test('thousands of kept comments all stay, in order', async () => {
  const notes = times(4000, (n) => `/*note ${n}*/`);
  const site = project({
    'c/a.js': times(4000, (n) => `/*! note ${n} */ f(${n});`).join('\n'),
    'c/a.css': times(4000, (n) => `/*! note ${n} */ .a${n} { top: 0 }`).join('\n'),
    ...config({ paths: ['c'] }, { minimize: true }),
  });
  await site.build();
  for (const name of ['out/bundle.js', 'out/bundle.css']) expect(site.read(name).match(/\/\*.*?\*\//g)).toEqual(notes);
});

test('many outputs each have their own bytes, and the table stays short', async () => {
  const site = project({
    ...Object.fromEntries(times(300, (n) => [`js/f${n}.js`, `f(${n});\n`])),
    ...config({ paths: ['js'], opts: ['nojoin'] }),
  });
  const { stdout } = await site.cli(['build', '--no-min']);
  expect(stdout.split('\n').length).toBeLessThan(50);
  expect(stdout).toContain('300 outputs');
  expect(times(300, (n) => site.read(`out/f${n}.min.js`))).toEqual(times(300, (n) => `f(${n});\n`));
});
