import { expect, test } from 'vitest';
import { config, project } from '../support/project.js';

async function warningsWith(files, sass) {
  return (await project({ ...files, ...config({ paths: ['a.scss'] }, { sass }) }).build()).warnings;
}

test('quiet_deps: false shows the warnings of packages', async () => {
  const files = { 'a.scss': '@use "p/x";', 'node_modules/p/_x.scss': '@warn "careful";' };
  expect(await warningsWith(files, {})).toEqual([]);
  expect(await warningsWith(files, { quiet_deps: false })).toMatchObject([{ message: 'careful' }]);
});

test('verbose shows every place of a deprecation', async () => {
  const files = { 'a.scss': '@import "p";\n'.repeat(8), '_p.scss': '' };
  expect(await warningsWith(files, {})).toHaveLength(1);
  expect(await warningsWith(files, { verbose: true })).toHaveLength(8);
});

test('--importer names a node-sass importer, and sass_out gets the compiled CSS', async () => {
  const site = project({
    'a.sass': '@use "made"',
    'i.cjs': 'module.exports = () => ({ contents: "a { top: 1px }" })',
    ...config({ paths: [], sass_in: ['a.sass'], sass_out: 'css' }, { sass_opts: '--importer i.cjs' }),
  });
  await site.build();
  expect(site.read('css/a.css')).toBe('a {\n  top: 1px;\n}\n');
});

test('where sass-embedded does not load, sass takes over', async () => {
  const site = project({ 'a.scss': 'a{top:1px}', ...config({ paths: ['a.scss'] }, { minimize: true }) });
  site.write({
    'refuse.cjs': `const Module = require("module"), load = Module._load;
      Module._load = (name, ...rest) => { if (name.includes("sass-embedded")) throw new Error("not here"); return load(name, ...rest) }`,
  });
  const env = { NODE_OPTIONS: '--require ./refuse.cjs' };
  expect([(await site.cli(['build'], { env })).status, site.read('out/bundle.css')]).toEqual([0, 'a{top:1px}\n']);
  site.write(config({ paths: ['a.scss'] }, { sass: { implementation: 'sass-embedded' } }));
  expect((await site.cli(['build'], { env })).stderr).toContain('Cannot load sass-embedded: not here');
});
