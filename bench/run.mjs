// usage: run.mjs [part...]. The parts are listed in PARTS; the default is all of them. ROUNDS sets the runs per figure.
import { execSync, spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { rulebundle } from 'rulebundle/vite';
import { launchChromium } from '../scripts/chromium.mjs';
import { editLatency, inTurn, median, peakMemory, runNode } from './measure.mjs';
import { CLI, here, Site, workFolder } from './site.mjs';

const ROUNDS = Number(process.env.ROUNDS ?? 9);
const [BUILD, SCRIPT, FLOOR, GULP] = [
  [CLI, 'build'],
  ...['script', 'floor', 'gulp'].map((name) => [here(`peers/${name}.mjs`)]),
];

/** Prints a figure, and its ratio to a yardstick. */
function report(label, value, unit, yardstick) {
  const ratio = yardstick ? `${(value / yardstick[1]).toFixed(3)} of ${yardstick[0]}` : '';
  console.log(`${label.padEnd(48)}${`${Math.round(value)} ${unit}`.padStart(10)}  ${ratio}`);
}

const browser = await launchChromium();
const site = await Site.make(1, browser);
const cold = await inTurn(ROUNDS, {
  script: () => site.cold(SCRIPT),
  floor: () => site.cold(FLOOR),
  scriptMaps: () => site.cold([...SCRIPT, 'maps']),
  maps: () => site.cold([...BUILD, '--sourcemap']),
  ours: () => site.cold(BUILD),
  unchanged: async () => (await runNode([CLI, 'run'], site.root)).ms,
  empty: async () => (await runNode(['-e', '0'])).ms,
});
const script = ['the script', cold.script];

const PARTS = {
  async site() {
    report('The floor', cold.floor, 'ms', script);
    report('Cold build', cold.ours, 'ms', script);
    report('Nothing changed, new process', cold.unchanged, 'ms', script);
    report('An empty Node process', cold.empty, 'ms', script);
    report('The script with source maps', cold.scriptMaps, 'ms', script);
    report('Cold build with source maps', cold.maps, 'ms', ['the script with maps', cold.scriptMaps]);
    report('Peak memory', await peakMemory(BUILD, site.root), 'MB');
    report('Gzipped bundle.js', site.gzipped(BUILD) / 1000, 'kB', ["the script's", site.gzipped(SCRIPT) / 1000]);
    const compressing = site.with('compress', { compress: true });
    await site.cold(compressing);
    report('Gzipped bundle.js with compress', site.gzipped(compressing) / 1000, 'kB');
  },

  async gulp() {
    if (!fs.existsSync(here('peers/node_modules')))
      execSync('npm ci --ignore-scripts --no-audit --no-fund', { cwd: here('peers'), stdio: 'ignore' });
    const ms = await site.cold(GULP);
    report('gulp, one run', ms, 'ms', script);
    report('Cold build', cold.ours, 'ms', ['gulp', ms]);
    report('Gzipped bundle.js of gulp', site.gzipped(GULP) / 1000, 'kB');
    const whole = site.with('whole', { autoprefix: true, banner: '/* The site */', sourcemap: true, hash: true });
    const theirs = await site.cold([...GULP, 'whole']);
    report('The whole pipeline: gulp, one run', theirs, 'ms');
    report('The whole pipeline: cold build', (await inTurn(5, { ours: () => site.cold(whole) })).ours, 'ms', [
      'gulp',
      theirs,
    ]);
  },

  async large() {
    const large = await Site.make(10, browser);
    const { theirs, floor, ours } = await inTurn(7, {
      theirs: () => large.cold(SCRIPT),
      floor: () => large.cold(FLOOR),
      ours: () => large.cold(BUILD),
    });
    report('Ten times the own files: the script', theirs, 'ms');
    report('Ten times the own files: the floor', floor, 'ms', ['the script', theirs]);
    report('Ten times the own files: cold build', ours, 'ms', ['the script', theirs]);
    report('Ten times the own files: growth', ours, 'ms', ['the plain site', cold.ours]);
    report('Ten times the own files: peak memory', await peakMemory(BUILD, large.root), 'MB');
  },

  async hosts() {
    for (const host of ['esbuild', 'vite']) {
      const args = [here('host.mjs'), host];
      const { cli, empty, ours } = await inTurn(ROUNDS, {
        cli: () => site.cold(BUILD),
        empty: () => site.cold([...args, 'empty'], null),
        ours: () => site.cold(args, 'dist/assets'),
      });
      report(`Cold build through ${host}`, ours, 'ms', ["the CLI plus the host's empty build", cli + empty]);
    }
  },

  async watch(...flags) {
    const child = spawn(process.execPath, [CLI, 'run', '--watch', ...flags], {
      cwd: site.root,
      stdio: ['ignore', 'pipe', 'inherit'],
    });
    await new Promise((resolve) => child.stdout.on('data', (chunk) => String(chunk).includes('Watching') && resolve()));
    const bundle = path.join(site.root, 'assets/bundle.js');
    let seen;
    const hasArrived = (mark) =>
      seen !== (seen = fs.statSync(bundle).ino) && fs.readFileSync(bundle).includes(`edited${mark}`);
    const ms = await editLatency(
      15,
      path.join(site.root, 'js/section00003/widget00070.js'),
      (mark) => `var edited${mark};`,
      hasArrived,
    );
    child.kill();
    report(`One script edited, until on disk ${flags.join()}`, ms, 'ms', script);
    if (flags.length === 0) await PARTS.watch('--sourcemap');
  },

  async browser() {
    fs.writeFileSync(path.join(site.root, 'index.html'), '<link rel="stylesheet" href="/assets/bundle.css"><body>');
    const { createServer } = await import('vite');
    const server = await (
      await createServer({
        root: site.root,
        configFile: false,
        logLevel: 'error',
        server: { host: '127.0.0.1', port: 0 },
        plugins: [rulebundle()],
      })
    ).listen();
    const page = await browser.newPage();
    await page.goto(server.resolvedUrls.local[0]);
    const hasArrived = (mark) =>
      page.evaluate((order) => getComputedStyle(document.body).order === String(order), mark);
    const ms = await editLatency(
      9,
      path.join(site.root, 'scss/parts/_p7.scss'),
      (mark) => `body { order: ${mark} }`,
      hasArrived,
    );
    await page.close();
    await server.close();
    fs.rmSync(path.join(site.root, 'index.html'));
    report('A partial saved, until styled under Vite', ms, 'ms');
  },

  async scale() {
    process.stdout.write((await runNode([here('scale.mjs')])).output);
  },

  async elements() {
    const root = workFolder('elements');
    await runNode([here('make-elements.mjs'), root]);
    const runs = { 'esbuild-sass-plugin': [], 'rulebundle/esbuild': [] };
    for (let round = 0; round < ROUNDS; round++) {
      for (const [name, results] of Object.entries(runs))
        results.push(JSON.parse((await runNode([here('elements.mjs'), name], root)).output));
    }
    for (const key of ['first', 'rebuild']) {
      const [theirs, ours] = Object.values(runs).map((results) => median(results.map((result) => result[key])));
      report(`576 components, ${key}: esbuild-sass-plugin`, theirs, 'ms');
      report(`576 components, ${key}: sassPlugin()`, ours, 'ms', ['esbuild-sass-plugin', theirs]);
    }
  },
};

console.log(`Node ${process.version}, ${os.availableParallelism()} cores, ${os.cpus()[0].model}. Medians.`);
report('The script', cold.script, 'ms');
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS)) await PARTS[name]();
await browser.close();
