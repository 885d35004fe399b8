import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { openWith } from '../support/browser.js';
import { config, project } from '../support/project.js';

/** What each URL in the bundle leads to: the file's text and the URL's end, or the URL if there is no such file. */
function targets(site, bundle = 'out/bundle.css') {
  return [...site.read(bundle).matchAll(/url\(["']?(.*?)["']?\)/g)].map(([, url]) => {
    const [, name, suffix] = /^([^?#]*)(.*)$/.exec(url);
    const file = path.join(path.dirname(bundle), decodeURIComponent(name));
    return name && site.has(file) ? site.read(file) + suffix : url;
  });
}

describe.each([false, true])('minimize: %s', (minimize) => {
  describe.each(['copy', 'rebase'])('urls: %s', (urls) => {
    test('a URL leads to its file, with query and fragment', async () => {
      const site = project({
        'lib/x/a.css':
          '@import "deep/b.css"; @font-face{font-family:f;src:url(../f.eot?v=1#i)} a{background:url("odd%20%23(1).png")}',
        'lib/x/deep/b.css': "b{background:url('i.png')}",
        'lib/f.eot': 'font',
        'lib/x/odd #(1).png': 'odd',
        'lib/x/deep/i.png': 'deep',
        ...config({ paths: ['lib/x/a.css'], urls, name: 'css/site' }, { minimize }),
      });
      expect((await site.build()).warnings).toEqual([]);
      expect(targets(site, 'out/css/site.css')).toEqual(['deep', 'font?v=1#i', 'odd']);
      expect(site.json('out/css/site.css.json').assets).toHaveLength(urls === 'copy' ? 3 : 0);
    });

    test('in Sass it is looked up beside its writer, then beside the entry', async () => {
      const site = project({
        's/main.scss':
          '@use "sass:map"; @use "p/a"; @use "q/v"; @use "r/i"; $d: "img/";\nb{background:v.$image} c{background:map.get(v.$all, k)} d{@include v.paint(url(i.png))} e{background:url($d + "x.png")} f{background:v.get()} g{@include v.own}',
        's/p/_a.scss': 'a{background:url(i.png); mask:url(only.png)}',
        's/q/_v.scss':
          '$image: url(i.png);\n$all: (k: url("i.png?x"));\n@mixin paint($u){background:$u}\n@function get(){@return url(i.png#f)}\n@mixin own{$n: "i"; background:url(#{$n}.png)}',
        's/r/_i.sass': 'i\n  background: url(i.png)',
        ...Object.fromEntries(['p/i', 'q/i', 'r/i', 'i', 'only', 'img/x'].map((name) => [`s/${name}.png`, name])),
        ...config({ paths: ['s/main.scss'], urls, scss_out: 'compiled' }, { minimize }),
      });
      expect((await site.build()).warnings).toEqual([]);
      expect(targets(site)).toEqual(['p/i', 'only', 'r/i', 'q/i', 'q/i?x', 'i', 'img/x', 'q/i#f', 'q/i']);
      expect(site.read('compiled/main.css')).toContain('url(i.png#f)');
    });

    test('the images of image-set() load', async () => {
      const site = project({
        'c/a.css': 'body{height:9px;background:image-set("i.svg" 1x type("image/svg+xml"), url(i.svg) 2x)}',
        'c/i.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
        ...config({ paths: ['c'], urls }, { minimize }),
      });
      expect((await site.build()).warnings).toEqual([]);
      const page = await openWith(site, ['out/bundle.css']);
      await expect
        .poll(() =>
          page.evaluate(
            () => performance.getEntriesByType('resource').filter(({ name }) => name.endsWith('.svg')).length,
          ),
        )
        .toBe(1);
      expect(page.missing).toEqual([]);
    });
  });

  test('other URLs, and text that only looks like one, stay', async () => {
    const urls = [
      'data:image/png;base64,AA==',
      '#id',
      '/root.png',
      '//example.test/a.png',
      'https://example.test/a.png',
    ];
    const site = project({
      'a.css': `${urls.map((url, index) => `.a${index}{mask:url(${url})}`).join('')} b{content:"url(i.png)"} /* url(gone.png) */`,
      'i.png': 'i',
      ...config({ paths: ['a.css'] }, { minimize }),
    });
    expect((await site.build()).warnings).toEqual([]);
    expect(targets(site).slice(0, 6)).toEqual([...urls, 'i.png']);
    expect(site.has('out/media')).toBe(false);
  });
});

test('keep changes nothing', async () => {
  const site = project({
    'a.scss': '$u: url(i.png); a{background:$u; mask:url(gone.png)}',
    'i.png': 'i',
    ...config({ paths: ['a.scss'] }, { urls: 'keep' }),
  });
  expect((await site.build()).warnings).toEqual([]);
  expect(targets(site)).toEqual(['i.png', 'gone.png']);
});

test('a missing file is a located warning, unless the URL works from out', async () => {
  const site = project({
    's/c/a.scss': '@use "b";',
    's/c/_b.scss': '\na{background:url(gone.png); mask:url(../img/i.png)}',
    'img/i.png': 'i',
    ...config({ paths: ['s/c/a.scss'] }),
  });
  expect((await site.build()).warnings).toMatchObject([
    { file: site.at('s/c/_b.scss'), line: 2, message: expect.stringContaining('gone.png') },
  ]);
  expect(targets(site)).toEqual(['gone.png', 'i']);
});

test('server scripts are neither copied nor inlined', async () => {
  const site = project({
    'c/a.css': '@import "theme.php"; @import "../.env"; a{mask:url(theme.php?w=1)}',
    'c/theme.php': 'secret{}',
    '.env': 'secret{}',
    ...config({ paths: ['c'] }),
  });
  expect((await site.build()).warnings).toHaveLength(3);
  expect(JSON.stringify(site.contents('out'))).not.toContain('secret');
});

test('dot files are never copied', async () => {
  const site = project({
    'c/a.css': 'a{background:url(../.env); mask:url(../.git/config)}',
    '.env': 'secret',
    '.git/config': 'secret',
    ...config({ paths: ['c'] }),
  });
  expect((await site.build()).warnings).toHaveLength(2);
  expect(site.list('out')).toEqual(['bundle.css', 'bundle.css.json']);
});
