// "The script": what one writes by hand with esbuild and esbuild-sass-plugin. CSS and scripts run at once.
// With the argument "maps" it writes source maps. That of the scripts leads only to their joined text.
import fs from 'node:fs';
import path from 'node:path';
import * as esbuild from 'esbuild';
import { sassPlugin } from 'esbuild-sass-plugin';
import { combineOptions, siteFiles, writeBundle } from './site-files.mjs';

const { js, ts, css, scss } = siteFiles();
const wantsMaps = process.argv.includes('maps');

async function styles() {
  const { outputFiles } = await esbuild.build({
    stdin: {
      contents: [...css, ...scss].map((file) => `@import "./${file}";`).join('\n'),
      loader: 'css',
      resolveDir: '.',
    },
    bundle: true,
    minify: true,
    write: false,
    outfile: 'assets/bundle.css',
    sourcemap: wantsMaps,
    external: ['*.png', '*.svg', '*.eot', '*.woff', '*.woff2', '*.ttf'].flatMap((pattern) => [pattern, '../fonts/*']),
    logLevel: 'error',
    plugins: [
      sassPlugin({
        embedded: true,
        sourceMap: wantsMaps,
        filter: /\.scss$/,
        logger: { warn() {} },
        silenceDeprecations: ['import', 'global-builtin', 'color-functions', 'if-function'],
      }),
    ],
  });
  for (const file of outputFiles) writeBundle(path.basename(file.path), file.contents);
}

async function scripts() {
  const { outputFiles } = await esbuild.build(combineOptions(ts));
  const joined = [...js.map((file) => fs.readFileSync(file, 'utf8')), outputFiles[0].text].join('\n;\n');
  const { code, map } = await esbuild.transform(joined, { minify: true, sourcemap: wantsMaps });
  writeBundle('bundle.js', code);
  if (map) writeBundle('bundle.js.map', map);
}

await Promise.all([styles(), scripts()]);
