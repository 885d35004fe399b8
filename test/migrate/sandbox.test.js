import http from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { project } from '../support/project.js';

const task = (name) =>
  `gulp.task('${name}', () => gulp.src('a.js').pipe(concat('${name}.js')).pipe(gulp.dest('out')));`;
const HEAD = "const gulp = require('gulp'), concat = require('gulp-concat');";

async function init(site, args = [], options = {}) {
  const { stdout, stderr } = await site.cli(['init', '--dry-run', ...args], options);
  return { config: stdout, report: stderr };
}

test('a build file cannot write, start a program, read the environment or reach a server', async () => {
  let connections = 0;
  const server = http.createServer((_, response) => response.end()).on('connection', () => connections++);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => server.close());
  const { port } = server.address();
  const url = `http://127.0.0.1:${port}/`;
  const site = project({
    'a.js': 'var a;',
    'package.json': { scripts: { build: 'OWN=given gulp' } },
    'gulpfile.js': `${HEAD}
      const fs = require('fs');
      gulp.task('default', async () => {
        fs.writeFileSync('written', '');
        fs.unlinkSync('a.js');
        await fs.promises.writeFile('promised', '');
        require('child_process').execSync('node -e "fs.mkdirSync(\\'started\\')"');
        require('http').get('${url}');
        require('node:https').get('https://127.0.0.1:${port}/');
        require('net').connect(${port}, '127.0.0.1').write('x');
        (await import('node:http')).get('${url}');
        await fetch('${url}');
        process.exit(1);
        const name = [process.env.OWN, process.env.USERS_OWN ?? 'hidden', fs.readFileSync('a.js').length].join('-');
        return gulp.src('a.js').pipe(concat(name + '.js')).pipe(gulp.dest('out'));
      });`,
  });
  const before = site.contents('.');
  const { config, report } = await init(site, [], { env: { USERS_OWN: 'seen' } });
  expect(config).toContain('given-hidden-6');
  expect(report).toMatch(/Running gulpfile\.js[^]*writes a file by its own code \(written\)[^]*runs a program/);
  expect([site.contents('.'), site.has('started'), connections]).toEqual([before, false, 0]);
  await fetch(url);
  expect(connections).toBe(1);
});

test('what throws, loops or cannot be parsed is named by file and line, and the rest is found', async () => {
  const site = project({
    'a.js': 'var a;',
    'broken.js': '\nconst = 1;',
    'gulpfile.js': [
      HEAD,
      "const secrets = require('./secrets.json');",
      "require('./broken');",
      "gulp.task('throws', () => { throw new Error('No luck'); });",
      "gulp.task('loops', () => { while (true) {} });",
      task('last'),
    ].join('\n'),
  });
  const { config, report } = await init(site);
  expect(config).toContain('"last"');
  for (const text of [
    'gulpfile.js:2: Cannot find',
    'broken.js:2: ',
    'gulpfile.js:4: No luck',
    'gulpfile.js:5: This loop',
  ])
    expect(report).toContain(text);
  expect((await init(site, ['--no-run'])).report).toContain('gulpfile.js was not read');
});

test('a build file may be a folder of TypeScript and ES modules that await', async () => {
  const site = project({
    'a.js': 'var a;',
    'settings.yml': 'out: web',
    'gulpfile.ts/settings.mjs': `import { readFile } from 'node:fs/promises'; import yaml from 'js-yaml';
      const { out } = yaml.load(await readFile(new URL('../settings.yml', import.meta.url), 'utf8'));
      export default { out };`,
    'gulpfile.ts/index.ts': `import { src, dest } from 'gulp'; import concat from 'gulp-concat'; import _ from 'lodash';
      import settings from './settings.mjs';
      const name: string = _.kebabCase(settings.out + 'App');
      export const build = () => src('a.js').pipe(concat(name + '.js')).pipe(dest(settings.out));`,
  });
  expect((await init(site)).config).toMatch(/"out": "web", "name": "web-app"/);
});
