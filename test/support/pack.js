import fs from 'node:fs';
import path from 'node:path';
import { repo, run } from './project.js';

/** Runs a command in a project, and throws what it printed if it fails. */
export async function must(site, command, args, env) {
  const result = await run(command, args, { cwd: site.root, env });
  if (result.status !== 0) throw new Error(`${command} ${args.join(' ')}: ${result.stdout}${result.stderr}`);
  return result;
}

/** Packs the package into a project, and gives the file's path from there. */
export async function pack(site) {
  // A copy without scripts is packed, so that dist/ is not built again under the other tests.
  const { scripts: _, ...manifest } = JSON.parse(fs.readFileSync(path.join(repo, 'package.json'), 'utf8'));
  site.write({ '.copy/package.json': manifest });
  for (const name of manifest.files) fs.cpSync(path.join(repo, name), site.at(`.copy/${name}`), { recursive: true });
  const { stdout } = await must(site, 'npm', ['pack', '--silent', './.copy']);
  site.remove('.copy');
  return `./${stdout.trim()}`;
}

export function install(site, ...packages) {
  return must(site, 'npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', ...packages]);
}
