// usage: scale.mjs [case...]. Builds large inputs at half and at full size: a cost in step with the input doubles.
// The default is every case but "50000-outputs", which takes minutes.
import assert from 'node:assert/strict';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { runNode } from './measure.mjs';

const CLI = path.join(import.meta.dirname, '../dist/cli.js');
const PEAK = 'data:text/javascript,process.on("exit",()=>console.log("peak",process.resourceUsage().maxRSS))';
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

function outputs(count) {
  return {
    count,
    rule: { opts: ['nojoin'] },
    files: (size) => times(size, (n) => [`f${n}.js`, `var v${n} = ${n};\n`]),
    check(read, size, printed) {
      for (let n = 0; n < size; n++)
        assert.equal(
          read(`f${n}.min.js`)
            .replace(/\d+e\d+/, Number)
            .trim(),
          `var v${n}=${n};`,
        );
      assert.ok(printed.split('\n').length < 50);
    },
  };
}

function oneFile(count, name, line, separator, check) {
  const rule = { paths: [`src/${name}`] };
  return { count, rule, files: (size) => [[name, times(size, line).join(separator)]], check };
}

function comments(name, line, separator = '\n') {
  const bundle = name.endsWith('ss') ? 'bundle.css' : 'bundle.js';
  return oneFile(40_000, name, line, separator, (read, size) =>
    assert.equal(read(bundle).split('/*note').length - 1, size),
  );
}

function urls(name, separator) {
  const line = (n) => `.a${n} { background: url(img/${n}.png) }`;
  return oneFile(30_000, name, line, separator, (_, size, printed) =>
    assert.ok(printed.includes(`${size} like warnings`)),
  );
}

/** A transform that changes nothing prints a line each time that a file is compiled. */
const pages = {
  count: 1000,
  rule: { paths: [], html_in: ['src/*.html'], transforms: [{ files: 'src/*.js', use: './src/count.mjs' }] },
  files: (size) => [
    ['count.mjs', 'export default (text) => (console.log("compiled"), text);'],
    ...times(20, (n) => [`f${n}.js`, `var v${n} = ${n};\n`]),
    ...times(size, (n) => [
      `p${n}.html`,
      `<h1>${n}</h1>${times(20, (m) => `<script src="f${m}.js"></script>`).join('\n')}`,
    ]),
  ],
  check(read, size, printed) {
    assert.equal(read(`p${size - 1}.html`).split('<script').length - 1, 1);
    assert.equal(printed.split('compiled').length - 1, 20);
  },
};

const statement = (n) => `/*! note ${n} */ f(${n});`;
const rule = (n) => `/*! note ${n} */ .a${n} { top: 0 }`;
const CASES = {
  outputs: outputs(5000),
  pages,
  'comments-js': comments('a.js', statement),
  'comments-ts': comments('a.ts', statement),
  'comments-module': comments('a.ts', (n) => `/*! note ${n} */ f(${n}); export {};`),
  'comments-css': comments('a.css', rule),
  'comments-css-one-line': comments('a.css', rule, ''),
  'comments-scss': comments('a.scss', rule),
  'urls-css': urls('a.css', '\n'),
  'urls-css-one-line': urls('a.css', ''),
  'urls-scss': urls('a.scss', '\n'),
  '50000-outputs': outputs(50_000),
};

async function measure({ rule: own, files, check }, size) {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), 'rulebundle-scale-'));
  try {
    fs.mkdirSync(path.join(root, 'src'));
    for (const [name, text] of files(size)) fs.writeFileSync(path.join(root, 'src', name), text);
    const config = { watch: [{ paths: ['src'], out: 'out', ...own }] };
    fs.writeFileSync(path.join(root, 'bundler.config.json'), JSON.stringify(config));
    const { ms, output } = await runNode(['--import', PEAK, CLI, 'build', '--min'], root);
    check((name) => fs.readFileSync(path.join(root, 'out', name), 'utf8'), size, output);
    return `${size}: ${(ms / 1000).toFixed(1)} s, ${Math.round(Number(/peak (\d+)/.exec(output)[1]) / 1024)} MB`;
  } finally {
    fs.rmSync(root, { recursive: true, force: true });
  }
}

for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(CASES).slice(0, -1)) {
  const each = CASES[name];
  assert.ok(each, `The cases are ${Object.keys(CASES).join(', ')}.`);
  console.log(name.padEnd(24) + (await measure(each, each.count / 2)).padEnd(28) + (await measure(each, each.count)));
}
