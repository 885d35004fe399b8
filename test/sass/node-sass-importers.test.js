import { pathToFileURL } from 'node:url';
import * as sass from 'sass';
import { expect, test } from 'vitest';
import { config, project } from '../support/project.js';

const prepare = (files) => project({ ...files, ...config({ paths: ['main.scss'] }) });
async function selectors(site, importer) {
  await site.build({ sass: { importer } });
  return site.read('out/bundle.css').match(/\.\w+/g);
}

test("empty answers and prev are as in Sass's legacy API", async () => {
  const site = prepare({
    'main.scss': '@import "none", "record", "text", "alias";',
    'real/_a.scss': '@import "last";',
  });
  const answers = {
    none: {},
    record: { file: 'db/7', contents: '@import "inner";' },
    text: { contents: '@import "deep";' },
    alias: { file: site.at('real/_a.scss') },
  };
  const [theirs, ours] = [[], []];
  const importer = (asked) => (url, prev, done) => {
    asked.push([url, prev]);
    done(answers[url] ?? { contents: `.${url}{top:0}` });
  };
  const { css } = await new Promise((resolve, reject) =>
    sass.render(
      { file: site.at('main.scss'), importer: importer(theirs), logger: sass.Logger.silent },
      (error, result) => (error ? reject(error) : resolve(result)),
    ),
  );
  expect(await selectors(site, importer(ours))).toEqual(String(css).match(/\.\w+/g));
  expect(ours).toEqual(theirs);
  expect(Object.fromEntries(ours)).toMatchObject({ inner: 'db/7', deep: 'text' });
});

test('importers are asked before the file beside, with the load as it is written', async () => {
  const site = prepare({
    'parts/nav.scss': '.base{top:0}',
    'parts/nav.test.scss': '@import "foot", "many", "kept"; .test{top:0}',
    'parts/_foot.scss': '.unused{top:0}',
    'parts/_kept.scss': '.kept{top:0}',
    'whole.scss': '.whole{top:0}',
  });
  site.write({ 'main.scss': `@import "./parts/nav.scss", "${pathToFileURL(site.at('whole.scss')).href}";` });
  const answers = {
    './parts/nav.scss': { file: 'parts/nav.test.scss' },
    foot: { contents: '.foot{top:0}' },
    many: [{ contents: '.one{top:0}' }, { file: 'nav' }],
    kept: { file: 'node_modules/kept' },
  };
  expect(await selectors(site, (url) => answers[url] ?? sass.types.Null.NULL)).toEqual([
    '.foot',
    '.one',
    '.base',
    '.kept',
    '.test',
    '.whole',
  ]);
});
