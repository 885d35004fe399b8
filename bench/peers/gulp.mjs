// The usual gulp pipeline. gulp has no import chains, so esbuild combines the TypeScript first.
// The argument "whole" adds prefixes, a banner, maps and hashes.
import fs from 'node:fs';
import { pipeline } from 'node:stream/promises';
import * as esbuild from 'esbuild';
import gulp from 'gulp';
import autoprefixer from 'gulp-autoprefixer';
import cleanCss from 'gulp-clean-css';
import concat from 'gulp-concat';
import header from 'gulp-header';
import rev from 'gulp-rev';
import gulpSass from 'gulp-sass';
import terser from 'gulp-terser';
import * as sass from 'sass';
import { combineOptions, siteFiles } from './site-files.mjs';

const { js, ts, css, scss } = siteFiles();
const isWhole = process.argv.includes('whole');
const more = (...steps) => (isWhole ? steps.map((step) => step()) : []);
const read = (files) => gulp.src(files, { sourcemaps: isWhole });
const publish = () => [
  ...more(() => header('/* The site */\n'), rev),
  gulp.dest('assets', { sourcemaps: isWhole && '.' }),
];
fs.mkdirSync('.gulp', { recursive: true });

async function styles() {
  await pipeline(
    read(scss),
    gulpSass(sass)({ logger: sass.Logger.silent }),
    concat('sass.css'),
    gulp.dest('.gulp', { sourcemaps: isWhole }),
  );
  await pipeline(
    read([...css, '.gulp/sass.css']),
    concat('bundle.css'),
    ...more(autoprefixer),
    cleanCss(),
    ...publish(),
  );
}

async function scripts() {
  fs.writeFileSync('.gulp/main.js', (await esbuild.build(combineOptions(ts))).outputFiles[0].text);
  await pipeline(read([...js, '.gulp/main.js']), concat('bundle.js', { newLine: '\n;\n' }), terser(), ...publish());
}

await Promise.all([styles(), scripts()]);
