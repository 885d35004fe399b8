import fs from 'node:fs';
import { expect, test } from 'vitest';
import { openWith, styleOf } from '../support/browser.js';
import { evaluate } from '../support/evaluate.js';
import { move } from '../support/move.js';
import { project, repo, run } from '../support/project.js';

const mix = (version, more = '') => ({
  artisan: '',
  'package.json': { devDependencies: { 'laravel-mix': version } },
  'webpack.mix.js': `require('laravel-mix').js('js/app.js', 'js')${more};`,
});
const card = (script) => `<template><p class="card" @click="count++">{{ count }}<br></p></template>
${script}
<style lang="scss" scoped>@import "size"; .card { top: $top }</style>`;
const VUE_2 = ['@vue/compiler-sfc=vue2/node_modules/@vue/compiler-sfc'];
const VUE_3 = ['vue', '@vue/compiler-sfc'];
const mount2 = (ending) =>
  `const Vue = require('vue')${ending}; Vue.component('card', require('./Card')${ending}); new Vue({ el: '#app' });`;
const MOUNT_3 = `import { createApp } from 'vue'; import Card from './Card.vue'; createApp({ components: { Card } }).mount('#app');`;

test.each([
  [
    'Vue 2 in Mix 2',
    VUE_2,
    mix('^2.0'),
    mount2(''),
    '<script>module.exports = { data: () => ({ count: 1 }) }</script>',
  ],
  ['Vue 2 in Mix 6', VUE_2, mix('^6.0', '.vue()'), mount2('.default'), '<script src="./card.js"></script>'],
  ['Vue 3', VUE_3, mix('^6.0', '.vue()'), MOUNT_3, '<script>export default ({ data: () => ({ count: 1 }) })</script>'],
  [
    'Vue 3 with setup',
    VUE_3,
    mix('^6.0', '.vue()'),
    MOUNT_3,
    `<script setup>import { ref } from 'vue'; const count = ref(1)</script>`,
  ],
])("components work in a page's own template: %s", async (_, packages, files, app, script) => {
  const site = project(
    {
      ...files,
      'js/app.js': app,
      'js/Card.vue': card(script),
      'js/card.js': 'export default { data: () => ({ count: 1 }) }',
      'js/_size.scss': '$top: 7px;',
    },
    [...packages, 'sass'],
  );
  // A link would have the name of our alias.
  if (packages === VUE_2)
    fs.cpSync(`${repo}/node_modules/vue2`, site.at('node_modules/vue'), {
      recursive: true,
      filter: (file) => !file.includes('vue2/node_modules'),
    });
  expect(await move(site)).not.toMatch(/Check these|To install/);
  const page = await openWith(site, ['public/js/app.js'], '<div id="app"><card></card></div><i class="card"></i>');
  await page.click('p');
  expect([
    await page.textContent('p'),
    await styleOf(page, 'p', 'top'),
    await styleOf(page, 'i', 'top'),
    page.errors,
  ]).toEqual(['2', '7px', 'auto', []]);
  site.write({ 'js/_size.scss': '$top: 8px;' });
  await site.build();
  expect(site.read('public/js/app.js')).toContain('top:8px');
});

test('Vue 2.5 gets its own compiler, global styles and a <style src>, and the process ends', async () => {
  const site = project(
    {
      ...mix('^2.0', ".options({ globalVueStyles: 'js/_size.scss' })"),
      'js/app.js': mount2(''),
      'js/Card.vue': `<template><p class="card">{{ 1 + 1 }}</p></template>
        <style lang="scss" scoped>.card { top: $top }</style><style src="./card.css"></style>`,
      'js/card.css': '.card { left: 3px }',
      'js/_size.scss': '$top: 7px;',
    },
    [...VUE_2, 'sass', 'he', 'de-indent', 'rulebundle'],
  );
  // Copies, since the compiler checks the version of the Vue beside it.
  const install = (name, from = name) =>
    fs.cpSync(`${repo}/node_modules/${from}`, site.at(`node_modules/${name}`), { recursive: true });
  install('vue', 'vue25');
  expect((await site.cli(['init'])).stdout).toContain('Run "npm install --save-dev vue-template-compiler@2.5.17"');
  install('vue-template-compiler');
  const script = "require('rulebundle').build()";
  expect(await run(process.execPath, ['-e', script], { cwd: site.root })).toMatchObject({ status: 0 });
  const page = await openWith(site, ['public/js/app.js'], '<div id="app"><card></card></div>');
  expect([
    await page.textContent('p'),
    await styleOf(page, 'p', 'top'),
    await styleOf(page, 'p', 'left'),
    page.errors,
  ]).toEqual(['2', '7px', '3px', []]);
});

test("require() gets a package's ES module, and MIX_ variables come from .env at each build", async () => {
  const site = project(
    {
      ...mix('^5.0'),
      'js/app.js': `window.seen = [require('two').default, require('wrapped').word, process.env.MIX_KEY, typeof process.env.MIX_NONE];`,
      '.env': 'KEY=one\nSECRET=hidden\nMIX_KEY="${KEY}"\n',
      'node_modules/two/package.json': { main: 'umd/two', module: 'esm/two.js' },
      'node_modules/two/umd/two.js': 'module.exports = "main"',
      'node_modules/two/esm/two.js': 'export default "module"',
      'node_modules/wrapped/package.json': { module: 'wrapper.js' },
      'node_modules/wrapped/index.js': 'exports.word = "inner"',
      'node_modules/wrapped/wrapper.js': 'export { word } from "./index.js"',
    },
    ['esbuild'],
  );
  await move(site);
  expect(evaluate(site.read('public/js/app.js')).get('seen')).toEqual(['module', 'inner', 'one', 'undefined']);
  site.write({ '.env': 'MIX_KEY=two\nSECRET=hidden' });
  await site.build();
  expect(evaluate(site.read('public/js/app.js')).get('seen[2]')).toBe('two');
  expect(site.read('bundler.config.json') + site.read('public/js/app.js')).not.toContain('hidden');
});

test('packages as entries, provided variables and common chunks', async () => {
  const site = project({
    'gulpfile.js': `const gulp = require('gulp'), webpack = require('webpack');
      exports.default = () => gulp.src('js/*.js').pipe(require('webpack-stream')({
        entry: { app: './js/app.js', vendors: ['plug.js'] },
        plugins: [new webpack.ProvidePlugin({ $: 'query' }), new webpack.optimize.CommonsChunkPlugin({ name: 'common' })],
      })).pipe(gulp.dest('out'));`,
    'js/app.js': 'window.seen = $.plugged',
    'node_modules/query/index.js': 'module.exports = {}',
    'node_modules/plug.js/index.js': '$.plugged = 1',
  });
  expect(await move(site)).not.toMatch(/Check these|Not carried/);
  expect(evaluate(...['common', 'vendors', 'app'].map((name) => site.read(`out/${name}.js`))).get('seen')).toBe(1);
});
