import { execFile } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { build, BuildError } from 'rulebundle';
import { expect, onTestFinished } from 'vitest';

export const repo = path.resolve(import.meta.dirname, '../..');
export const cliPath = path.join(repo, 'dist/cli.js');

/** A config with one rule that writes to `out`. */
export function config(rule, options = {}, rest = {}) {
  return { 'bundler.config.json': { watch: [{ out: 'out', ...rule }], options, ...rest } };
}

/** A project in a temporary folder that is removed after the test. Objects are written as JSON. */
export function project(files = {}, packages = [], afterTest = onTestFinished) {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'rulebundle-test-')));
  afterTest(() => fs.rmSync(root, { recursive: true, force: true, maxRetries: 3 }));
  const at = (name) => path.join(root, name);
  const site = {
    root,
    at,
    write(more) {
      for (const [name, content] of Object.entries(more)) {
        fs.mkdirSync(path.dirname(at(name)), { recursive: true });
        fs.writeFileSync(
          at(name),
          typeof content === 'string' || Buffer.isBuffer(content) ? content : JSON.stringify(content, null, 2),
        );
      }
    },
    /** Installs our dev dependencies by link. `typescript=typescript5` picks an alias. */
    link(...names) {
      for (const [name, source = name] of names.map((each) => each.split('='))) {
        fs.mkdirSync(path.dirname(at(`node_modules/${name}`)), { recursive: true });
        fs.symlinkSync(
          name === 'rulebundle' ? repo : path.join(repo, 'node_modules', source),
          at(`node_modules/${name}`),
          'junction',
        );
      }
    },
    read: (name) => fs.readFileSync(at(name), 'utf8'),
    readIfThere: (name) => (site.has(name) ? site.read(name) : undefined),
    json: (name) => JSON.parse(site.read(name)),
    has: (name) => fs.existsSync(at(name)),
    remove: (name) => fs.rmSync(at(name), { recursive: true }),
    rename: (from, to) => fs.renameSync(at(from), at(to)),
    list: (folder) => Object.keys(site.contents(folder)),
    /** Every file below a folder, with its bytes as text. */
    contents(folder) {
      const names = site.has(folder)
        ? fs.readdirSync(at(folder), { recursive: true, encoding: 'utf8' }).toSorted()
        : [];
      const found = names.filter((name) => fs.statSync(path.join(at(folder), name)).isFile());
      return Object.fromEntries(
        found.map((name) => [name.replaceAll('\\', '/'), fs.readFileSync(path.join(at(folder), name), 'latin1')]),
      );
    },
    build: (options) => build({ root, ...options }),
    /** The errors of a build that must fail. */
    async errors(options) {
      const error = await site.build(options).then(
        () => undefined,
        (thrown) => thrown,
      );
      expect(error).toBeInstanceOf(BuildError);
      return error.errors;
    },
    async sources(manifest = 'out/bundle.js.json') {
      await site.build();
      return site.json(manifest).sources;
    },
    cli: (args, options) => run(process.execPath, [cliPath, ...args], { cwd: root, ...options }),
  };
  site.write(files);
  site.link(...packages);
  return site;
}

export function fixture(name, packages) {
  const site = project({}, packages);
  fs.cpSync(path.join(repo, 'fixtures', name), site.root, {
    recursive: true,
    filter: (file) => !/[\\/](?:assets|dist|node_modules)$/.test(file),
  });
  return site;
}

export function run(command, args, { input = '', env, ...options } = {}) {
  return new Promise((resolve) => {
    const child = execFile(
      command,
      args,
      { env: { ...process.env, NO_COLOR: '1', ...env }, maxBuffer: 1e8, ...options },
      (error, stdout, stderr) => resolve({ status: error ? error.code : 0, stdout, stderr }),
    );
    child.stdin.on('error', () => undefined).end(input);
  });
}
