// "The floor": the same compilers as rulebundle, all at once, with none of its checks.
import fs from 'node:fs';
import * as esbuild from 'esbuild';
import { minify } from 'oxc-minify';
import { compileAsync, Logger } from 'sass-embedded';
import { combineOptions, siteFiles, writeBundle } from './site-files.mjs';

const { js, ts, css, scss } = siteFiles();
const read = (file) => fs.readFileSync(file, 'utf8');
const shrink = async (code) => (await minify('a.js', code, { module: false })).code;

async function styles() {
  const compiled = await Promise.all(
    scss.map(async (file) => (await compileAsync(file, { logger: Logger.silent, charset: false })).css),
  );
  writeBundle(
    'bundle.css',
    (await esbuild.transform([...css.map(read), ...compiled].join('\n'), { loader: 'css', minify: true })).code,
  );
}

async function scripts() {
  const combined = esbuild.build(combineOptions(ts)).then(({ outputFiles }) => shrink(outputFiles[0].text));
  writeBundle('bundle.js', (await Promise.all([...js.map((file) => shrink(read(file))), combined])).join(';\n'));
}

await Promise.all([styles(), scripts()]);
