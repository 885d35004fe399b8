import { expect } from 'vitest';

/** Runs `init` and a build, and gives the report. */
export async function move(site) {
  const init = await site.cli(['init']);
  expect(init).toMatchObject({ status: 0, stderr: '' });
  await site.build();
  return init.stdout;
}
