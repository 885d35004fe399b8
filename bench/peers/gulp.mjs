// The usual gulp pipeline. gulp has no import chains, so esbuild combines the TypeScript first.
import fs from 'node:fs';
import { pipeline } from 'node:stream/promises';
import * as esbuild from 'esbuild';
import gulp from 'gulp';
import cleanCss from 'gulp-clean-css';
import concat from 'gulp-concat';
import gulpSass from 'gulp-sass';
import terser from 'gulp-terser';
import * as sass from 'sass';
import { combineOptions, siteFiles } from './site-files.mjs';

const { js, ts, css, scss } = siteFiles();
fs.mkdirSync('.gulp', { recursive: true });

async function styles() {
  await pipeline(
    gulp.src(scss),
    gulpSass(sass)({ logger: sass.Logger.silent }),
    concat('sass.css'),
    gulp.dest('.gulp'),
  );
  await pipeline(gulp.src([...css, '.gulp/sass.css']), concat('bundle.css'), cleanCss(), gulp.dest('assets'));
}

async function scripts() {
  fs.writeFileSync('.gulp/main.js', (await esbuild.build(combineOptions(ts))).outputFiles[0].text);
  await pipeline(
    gulp.src([...js, '.gulp/main.js']),
    concat('bundle.js', { newLine: '\n;\n' }),
    terser(),
    gulp.dest('assets'),
  );
}

await Promise.all([styles(), scripts()]);
