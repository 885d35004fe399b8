import fs from 'node:fs';
import path from 'node:path';

/** The reference site's inputs, in bundle order. Run from the site's folder. */
export function siteFiles() {
  const [scripts, styles] = JSON.parse(fs.readFileSync('bundler.config.json', 'utf8')).watch;
  const inFolder = (folder) =>
    fs
      .readdirSync(folder, { recursive: true })
      .filter((name) => path.extname(name))
      .toSorted()
      .map((name) => path.join(folder, name));
  const expand = (paths) => paths.flatMap((each) => (path.extname(each) ? each : inFolder(each)));
  return { js: expand(scripts.paths), ts: scripts.ts_in, css: expand(styles.paths), scss: styles.scss_in };
}

/** Combines the TypeScript entry so that its exports are globals, as the page expects. */
export function combineOptions(entryPoints) {
  return {
    entryPoints,
    bundle: true,
    write: false,
    format: 'iife',
    globalName: 'entry',
    footer: { js: 'Object.assign(window, entry);' },
  };
}

export function writeBundle(name, text) {
  fs.mkdirSync('assets', { recursive: true });
  fs.writeFileSync(`assets/${name}`, text);
}
