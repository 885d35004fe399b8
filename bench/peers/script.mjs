// "The script": what one writes by hand with esbuild and esbuild-sass-plugin. CSS and scripts run at once.
import fs from 'node:fs';
import * as esbuild from 'esbuild';
import { sassPlugin } from 'esbuild-sass-plugin';
import { combineOptions, siteFiles, writeBundle } from './site-files.mjs';

const { js, ts, css, scss } = siteFiles();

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
    external: ['*.png', '*.svg', '*.eot', '*.woff', '*.woff2', '*.ttf'].flatMap((pattern) => [pattern, '../fonts/*']),
    logLevel: 'error',
    plugins: [
      sassPlugin({
        embedded: true,
        filter: /\.scss$/,
        logger: { warn() {} },
        silenceDeprecations: ['import', 'global-builtin', 'color-functions', 'if-function'],
      }),
    ],
  });
  writeBundle('bundle.css', outputFiles[0].text);
}

async function scripts() {
  const { outputFiles } = await esbuild.build(combineOptions(ts));
  const joined = [...js.map((file) => fs.readFileSync(file, 'utf8')), outputFiles[0].text].join('\n;\n');
  writeBundle('bundle.js', (await esbuild.transform(joined, { minify: true })).code);
}

await Promise.all([styles(), scripts()]);
