import { expect } from 'vitest';
import { project } from './project.js';

/** A project after `init` and a build, with what `init` printed as `report`. */
export async function migrated(files, packages) {
  const site = project(files, packages);
  const { status, stdout, stderr } = await site.cli(['init']);
  expect([status, stderr]).toEqual([0, '']);
  const { outputs } = await site.build();
  const sourcesOf = (name) => outputs.find(({ path }) => path === site.at(name))?.manifest.sources;
  return { ...site, report: stdout, sourcesOf };
}
