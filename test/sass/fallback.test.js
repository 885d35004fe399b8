import { expect, test } from 'vitest';
import { config, project } from '../support/project.js';

/** Makes every copy of sass-embedded start another program in place of its compiler. */
const swap = (command, args) => `const processes = require("child_process"), { spawn } = processes;
  processes.spawn = (file, args, options) =>
    args.includes("--embedded") ? spawn(${command}, ${args}, options) : spawn(file, args, options);`;

test.each([
  ['may not be run', swap('__filename', '[]'), 'could not be run'],
  ['exits at once', swap('process.execPath', '["-e", "process.exit(3)"]'), 'status 3'],
])('where the native compiler %s, sass takes over unless the config names it', async (_, preload, reason) => {
  const settings = (sass) => config({ paths: ['a.scss', 'b.scss'] }, { minimize: true, sass });
  const site = project({
    'a.scss': 'a{top:basename("x/1px")}',
    'b.scss': '',
    'swap.cjs': preload,
    ...settings({ file_functions: true }),
  });
  const env = { NODE_OPTIONS: `--require ${JSON.stringify(site.at('swap.cjs'))}` };
  expect(await site.cli(['build'], { env })).toMatchObject({ status: 0, stderr: '' });
  expect(site.read('out/bundle.css')).toBe('a{top:1px}\n');
  site.write(settings({ implementation: 'sass-embedded' }));
  const { stderr } = await site.cli(['build'], { env });
  expect(stderr).toMatch(new RegExp(`Cannot start sass-embedded: .*${reason}.*\n.*remove "implementation"`));
});

test("endless recursion in the native compiler is one error, without Dart's stack", async () => {
  const site = project({
    'a.scss': '@function f($n){@return f($n + 1)} a{top:f(1)}',
    ...config({ paths: ['a.scss'] }),
  });
  const { status, stderr } = await site.cli(['build']);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/^a\.scss: error: .*calls itself without end/)]);
  expect(stderr).not.toContain('.dart');
});
