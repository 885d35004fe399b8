import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import * as esbuild from 'esbuild';
import { onTestFinished } from 'vitest';
import { esbuildOptions, viteOptions } from './hosts.js';
import { cliPath } from './project.js';

export async function fetchText(url, options) {
  const response = await fetch(url, options);
  return response.ok ? response.text() : undefined;
}

/** Starts a process that runs until the test ends, and calls back with each line of its output. */
export function background(args, options, onLine) {
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'], ...options });
  const ended = new Promise((resolve) => child.on('exit', resolve));
  createInterface({ input: child.stdout }).on('line', onLine);
  onTestFinished(async () => {
    child.kill();
    await ended;
  });
  return { child, ended };
}

export async function esbuildContext(site, options, plugin) {
  const context = await esbuild.context(esbuildOptions(site, options, plugin));
  onTestFinished(() => context.dispose());
  return context;
}

export async function viteServer(name, site, options = {}, plugin = {}) {
  const { createServer } = await import(name);
  const server = await createServer(
    viteOptions(site, { ...options, server: { host: '127.0.0.1', port: 0, ...options.server } }, plugin),
  );
  onTestFinished(() => server.close());
  if (options.server?.middlewareMode) return { server };
  await server.listen();
  return { server, origin: `http://127.0.0.1:${server.httpServer.address().port}` };
}

/** A logger for Vite that gathers what it is told. */
export function gatheringLogger(messages) {
  const note = (message) => void messages.push(message);
  const ignore = () => undefined;
  return {
    info: ignore,
    warn: note,
    warnOnce: note,
    error: note,
    clearScreen: ignore,
    hasErrorLogged: () => false,
    hasWarned: false,
  };
}

async function esbuildWatcher(site, serves) {
  const errors = [];
  let builds = 0;
  const options = esbuildOptions(site);
  const onEnd = (result) => void (builds++, errors.push(...result.errors.map(({ text }) => text)));
  const context = await esbuild.context({
    ...options,
    plugins: [...options.plugins, { name: 'spy', setup: (build) => build.onEnd(onEnd) }],
  });
  onTestFinished(() => context.dispose());
  await context.watch();
  if (!serves) return { errors, builds: () => builds, read: (name) => site.readIfThere(`dist/${name}`) };
  const { port } = await context.serve({ host: '127.0.0.1', port: 0, servedir: site.at('dist') });
  return { errors, builds: () => builds, read: (name) => fetchText(`http://127.0.0.1:${port}/${name}`) };
}

export async function viteBuildWatcher(name, site) {
  const errors = [];
  let builds = 0;
  const { build } = await import(name);
  const watcher = await build(
    viteOptions(site, { build: { watch: {}, minify: false }, customLogger: gatheringLogger(errors) }),
  );
  watcher.on('event', ({ code }) => (builds += Number(code === 'END')));
  onTestFinished(() => watcher.close());
  return { errors, builds: () => builds, read: (file) => site.readIfThere(`dist/${file}`) };
}

export async function viteDevWatcher(name, site) {
  const errors = [];
  const { origin } = await viteServer(name, site, { appType: 'custom', customLogger: gatheringLogger(errors) });
  return { errors, read: (file) => fetchText(`${origin}/${file}`) };
}

/** Each starts to watch a project. `read` gives an output as it is now, `errors` gathers messages, `builds` counts. */
export const watchers = {
  cli(site) {
    const errors = [];
    let builds = 0;
    background(
      [cliPath, 'run', '-w', '--json'],
      { cwd: site.root },
      (line) => void (builds++, errors.push(...JSON.parse(line).errors.map(({ message }) => message))),
    );
    return { errors, builds: () => builds, read: (name) => site.readIfThere(name) };
  },
  'esbuild watch': (site) => esbuildWatcher(site, false),
  'esbuild serve': (site) => esbuildWatcher(site, true),
  'vite build': (site) => viteBuildWatcher('vite', site),
  'vite dev': (site) => viteDevWatcher('vite', site),
  'vite6 build': (site) => viteBuildWatcher('vite6', site),
  'vite6 dev': (site) => viteDevWatcher('vite6', site),
  'vite7 build': (site) => viteBuildWatcher('vite7', site),
  'vite7 dev': (site) => viteDevWatcher('vite7', site),
};
