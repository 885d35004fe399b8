import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { gzipSync } from 'node:zlib';
import { runNode } from './measure.mjs';
import { CHECK, EXPECTED } from './site-check.mjs';

export const here = (name) => path.join(import.meta.dirname, name);
export const CLI = here('../dist/cli.js');

/** Outside the checkout, where no tool finds our tsconfig. */
export const workFolder = (name) => path.join(os.tmpdir(), 'rulebundle-bench', name);

/** A generated copy of the reference site. */
export class Site {
  static async make(scale, browser) {
    const root = workFolder(`site${scale}`);
    fs.rmSync(root, { recursive: true, force: true });
    await runNode([here('make-site.mjs'), root, here('../node_modules'), String(scale)]);
    return Object.assign(new Site(), { root, browser, sizes: new Map() });
  }

  /** Times a command with no output and no cache in place. The first time, checks in Chromium that its bundles work. */
  async cold(args, out = 'assets') {
    for (const name of ['assets', 'dist', '.rulebundle', 'node_modules/.cache/rulebundle'])
      fs.rmSync(path.join(this.root, name), { recursive: true, force: true });
    const { ms } = await runNode(args, this.root);
    if (out && !this.sizes.has(args.join())) this.sizes.set(args.join(), await this.#verify(out, args));
    return ms;
  }

  /** The arguments for a build with more `options`. */
  with(name, options) {
    const config = JSON.parse(fs.readFileSync(path.join(this.root, 'bundler.config.json'), 'utf8'));
    fs.writeFileSync(
      path.join(this.root, `${name}.json`),
      JSON.stringify({ ...config, options: { ...config.options, ...options } }),
    );
    return [CLI, 'build', '--config', `${name}.json`];
  }

  gzipped(args) {
    return this.sizes.get(args.join());
  }

  async #verify(out, args) {
    const [css, js] = ['.css', '.js'].map((type) => {
      const name = fs.readdirSync(path.join(this.root, out)).find((each) => each.endsWith(type));
      return fs.readFileSync(path.join(this.root, out, name), 'utf8');
    });
    const page = await this.browser.newPage();
    await page.addStyleTag({ content: css });
    await page.addScriptTag({ content: js });
    const seen = await page.evaluate(CHECK);
    await page.close();
    if (!isDeepStrictEqual(seen, EXPECTED))
      throw new Error(`The bundles of ${args.join(' ')} do not work: ${JSON.stringify(seen)}`);
    return gzipSync(js).length;
  }
}
