import fs from 'node:fs';
import * as esbuild from 'esbuild';
import { sassPlugin } from 'rulebundle/esbuild';
import { expect, test } from 'vitest';
import { config, project } from '../support/project.js';
import { esbuildContext, fetchText, viteServer } from '../support/watchers.js';

const PRIVATE = ['../settings.py', '../db.sqlite', '../notes.txt', '../Dockerfile', 'link.png', 'dir/key.png'];
const PUBLIC = ['a.PNG', 'f.woff2', 'hand.cur', 'v.webm', 'photo'];
const sheet = (urls) => urls.map((url) => `a { background: url(${url}) }`).join('\n');

function siteWith(files) {
  const site = project({
    ...Object.fromEntries(
      ['settings.py', 'db.sqlite', 'notes.txt', 'Dockerfile', '.env', '.ssh/key.png'].map((name) => [name, 'SECRET{}']),
    ),
    ...Object.fromEntries(PUBLIC.map((name) => [`c/${name}`, `GIF89a ${name}`])),
    ...files,
  });
  for (const name of ['link.png', 'link.css']) fs.symlinkSync(site.at('.env'), site.at(`c/${name}`));
  fs.symlinkSync(site.at('.ssh'), site.at('c/dir'));
  return site;
}

test.each(['a.css', 'a.scss'])(
  '%s makes only images, fonts and their like public, wherever links lead',
  async (name) => {
    const site = siteWith({
      [`c/${name}`]: `@import "link.css";\n${sheet([...PRIVATE, ...PUBLIC])}`,
      'c/a.js': 'getComputedStyle(a); f("link.png", "a.PNG");',
      ...config({ paths: [`c/${name}`, 'c/a.js'] }, { sourcemap: true }),
    });
    const { warnings } = await site.build();
    expect(warnings.filter(({ message }) => message.includes('never copied')).map(({ line }) => line)).toEqual([
      2, 3, 4, 5, 6, 7,
    ]);
    expect(site.list('out/media')).toHaveLength(PUBLIC.length);
    expect(JSON.stringify(site.contents('out'))).not.toContain('SECRET');
    for (const url of PRIVATE) expect(site.read('out/bundle.css')).toContain(`url(${url})`);
  },
);

test('eyeglass leaves other files where they are', async () => {
  const site = siteWith({
    'c/a.scss': 'a { b: asset-url("settings.py"); c: asset-url("c/link.png"); d: asset-url("c/a.PNG") }',
    ...config({ paths: ['c/a.scss'] }, { sass: { eyeglass: { assets: { sources: [{ directory: '.' }] } } } }),
  });
  expect((await site.build()).warnings).toHaveLength(2);
  expect(site.list('out')).toEqual(['bundle.css', 'bundle.css.json', 'c/a.PNG']);
  expect(site.read('out/bundle.css')).toContain('url("settings.py")');
});

test('sassPlugin() lets esbuild at other files only if their type has a loader', async () => {
  const site = siteWith({
    'c/a.scss': sheet(['../notes.txt', '"link.png"', '../settings.py', 'a.pdf']),
    'c/a.pdf': 'PDF',
  });
  const { outputFiles, warnings } = await esbuild.build({
    absWorkingDir: site.root,
    entryPoints: ['c/a.scss'],
    bundle: true,
    write: false,
    logLevel: 'silent',
    loader: { '.png': 'dataurl', '.pdf': 'dataurl' },
    plugins: [sassPlugin()],
  });
  expect(warnings).toHaveLength(3);
  expect(outputFiles[0].text.match(/(?<=url\().*(?=\))/g)).toEqual([
    '../notes.txt',
    'link.png',
    '../settings.py',
    'data:application/pdf,PDF',
  ]);
});

test('dev servers get no other file from a stylesheet', async () => {
  const site = siteWith({ 'c/a.css': sheet([...PRIVATE, 'a.PNG']), ...config({ paths: ['c/a.css'] }) });
  const { port } = await (await esbuildContext(site)).serve({ host: '127.0.0.1', port: 0 });
  for (const origin of [`http://127.0.0.1:${port}`, (await viteServer('vite', site)).origin]) {
    const { assets } = JSON.parse(await fetchText(`${origin}/out/bundle.css.json`));
    expect(await Promise.all(assets.map((name) => fetchText(`${origin}/out/${name}`)))).toEqual(['GIF89a a.PNG']);
  }
});
