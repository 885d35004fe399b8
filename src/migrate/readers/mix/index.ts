import path from 'node:path';
import { productionCommands } from '../../commands.js';
import type { Description } from '../../description.js';
import type { Project } from '../../project.js';
import { runBuildFile } from '../../sandbox/run.js';
import { doubtsAbout } from './chains.js';
import type { MixCall } from './driver.js';
import { describeElixir } from './elixir.js';
import { describeMix } from './mix.js';
import { defaultPublicPath } from './settings.js';

/** The gulpfile, if it is one of Elixir's. */
export function elixirFile({ reader, root }: Project): string | undefined {
  return reader
    .list(root)
    .map(({ name }) => name)
    .filter((name) => /^gulpfile(?:\.babel)?\.js$/i.test(name) && reader.isFile(path.join(root, name)))
    .find((name) => /["']laravel-elixir["']/.test(reader.bytes(path.join(root, name)).toString()));
}

export async function readMix(project: Project): Promise<Description[]> {
  const { reader, root, packageJson } = project;
  const command = productionCommands(packageJson).find(({ program }) => /^(?:mix|webpack|gulp)$/.test(program));
  const named = /--(?:mix-config|env\.mixfile)[= ](\S+?)(?:\.js)?(?: |$)/.exec(command?.args.join(' ') ?? '')?.[1];
  const mixFile = [`${named}.js`, 'webpack.mix.js', 'webpack.mix.cjs'].find((name) =>
    reader.isFile(path.join(root, name)),
  );
  // A site that has both has left Elixir behind.
  const file = mixFile ?? elixirFile(project);
  if (!file) return [];
  const { findings, notes } = await runBuildFile<MixCall>(project, {
    driver: mixFile ? 'mix' : 'elixir',
    file,
    args: ['--production'],
    env: { ...command?.env, NODE_ENV: 'production' },
    input: defaultPublicPath(project),
  });
  const { entries, ...found } = (mixFile ? describeMix : describeElixir)(project, findings);
  const doubts = await Promise.all(entries.map((entry) => doubtsAbout(project, entry)));
  const unread = mixFile && elixirFile(project);
  if (unread) doubts.push([{ kind: 'skipped', text: `${unread} is Elixir's, and was not read beside ${mixFile}.` }]);
  const origin = `${file}, as "${mixFile ? 'mix' : 'gulp'} --production"`;
  return [{ ...found, origin, notes: [...notes, ...found.notes, ...doubts.flat()] }];
}
