import { expect, test } from 'vitest';
import { migrated } from '../support/migrated.js';
import { fixture } from '../support/project.js';

const scripts = (folder, names) =>
  Object.fromEntries(names.split(' ').map((name) => [`${folder}/${name}.js`, `var ${name}`]));
const tags = (names) => names.replaceAll(/\w+/g, '<script src="js/$&.js"></script>');

test('a bundle has only what the same pages share, and no script that needs its tag', async () => {
  const site = await migrated({
    ...scripts('js', 'a b home shop old data last'),
    'js/own.js': 'var folder = document.currentScript.src',
    'index.html': `<link rel="stylesheet" href="css/site.css">${tags('a b home own last')}<!-- ${tags('old')} -->`,
    'shop.html': `${tags('a b shop')}\n<script src="js/data.js" data-key="1"></script>${tags('gone')}`,
    'scss/site.scss': 'a { top: 0 }',
  });
  expect(
    Object.fromEntries(
      site
        .list('bundles')
        .flatMap((name) => (name.endsWith('.json') ? [] : [[name, site.sourcesOf(`bundles/${name}`)]])),
    ),
  ).toEqual({
    'b.js': ['js/a.js', 'js/b.js'],
    'home.js': ['js/home.js'],
    'last.js': ['js/last.js'],
    'shop.js': ['js/shop.js'],
    'site.css': ['scss/site.scss'],
  });
  expect(site.report).toContain(
    'js/a.js, js/b.js in index.html:1, shop.html:1 by <script src="bundles/b.js"></script>',
  );
  expect(site.report).toMatch(/tag of their own.*js\/own.js, js\/data.js.*js\/gone.js/s);
});

test("templates are read through their servers' syntax, and the advice is written in it", async () => {
  const kinds = {
    'shop/templates/base.html': ['shop/static', (name) => `{% static "${name}" %}`, '{# ', ' #}'],
    'Views/_Layout.cshtml': ['wwwroot', (name) => `@Url.Content("~/${name}")`, '@* ', ' *@'],
    'resources/views/app.blade.php': ['public', (name) => `{{ asset('${name}') }}`, '{{-- ', ' --}}'],
    '_includes/foot.html': ['.', (name) => `{{ site.baseurl }}/${name}`, '{% comment %}', '{% endcomment %}'],
    'views/layout.erb': ['public', (name) => `<%= url "/${name}" %>`, '<%# ', ' %>'],
    'inc/foot.php': ['.', (name) => `<?= $root ?>/${name}`, '<?php /* ?>', '<?php */ ?>'],
  };
  const files = Object.entries(kinds).map(([page, [root, url, open, close]], n) => ({
    ...scripts(`${root}/js`, `a${n} b${n} off${n}`),
    [page]: `<script src="${url(`js/a${n}.js`)}"></script>${open}<script src="/js/off${n}.js"></script>${close}<script src="${url(`js/b${n}.js`)}"></script>`,
  }));
  const site = await migrated(Object.assign({}, ...files));
  for (const [n, [root, url]] of Object.values(kinds).entries()) {
    expect(site.sourcesOf(`${root}/bundles/b${n}.js`).map((name) => name.split('/').at(-1))).toEqual([
      `a${n}.js`,
      `b${n}.js`,
    ]);
    expect(site.report).toContain(`<script src="${url(`bundles/b${n}.js`)}"></script>`);
  }
});

test("WordPress's calls go by their dependencies, and a condition or a handle in use keeps a script apart", async () => {
  const call = (name, needs = '') =>
    `wp_enqueue_script('${name}', get_template_directory_uri() . '/js/${name}.js', array(${needs}), '1', true);`;
  const site = await migrated({
    ...scripts('js', 'menu slider front form off'),
    'functions.php': `<?php function assets() {
      ${call('menu', "'jquery', 'slider'")} ${call('slider')}
      // ${call('off')}
      if (is_front_page()) ${call('front')}
      ${call('form')} wp_localize_script('form', 'words', array());
    }`,
  });
  expect(['menu', 'front', 'form', 'off'].map((name) => site.sourcesOf(`bundles/${name}.js`))).toEqual([
    ['js/slider.js', 'js/menu.js'],
    ['js/front.js'],
    undefined,
    undefined,
  ]);
  expect(site.report).toContain("get_template_directory_uri() . '/bundles/menu.js', array('jquery'), '1', true);");
});

test('blocks with no tool are built into another folder', async () => {
  const site = await migrated({
    ...scripts('app/js', 'a main'),
    'app/index.html': `<!-- build:js js/main.js -->${tags('a main')}<!-- endbuild -->`,
    'app/img/a.svg': '<svg/>',
  });
  expect([site.sourcesOf('dist/js/main.js'), site.has('dist/img/a.svg')]).toEqual([
    ['app/js/a.js', 'app/js/main.js'],
    true,
  ]);
});

test('an empty folder gives a config that builds', async () => {
  expect((await migrated({})).read('bundler.config.json')).toContain('"paths": ["."]');
});

test('without pages, the folders give the entries, with libraries first and without what cannot be parsed', async () => {
  const site = fixture('demo');
  for (const name of ['index.html', 'bundler.config.json']) site.remove(name);
  site.write({
    'js/vendor/lib.js': '',
    'js/broken.js': '(',
    'esm/app.js': 'import "./part.js"',
    'esm/part.js': 'export {}',
  });
  expect(JSON.parse((await site.cli(['init', '--json'])).stdout)).toMatchObject({
    errors: [],
    config: {
      watch: [
        {
          paths: ['js/vendor', 'css', 'js', '!js/broken.js'],
          js_in: ['esm/app.js'],
          ts_in: ['ts/main.ts'],
          scss_in: ['scss/main.scss'],
          sass_in: ['sass/sass1.sass'],
        },
      ],
    },
  });
});
