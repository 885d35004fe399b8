// The scripts of package.json that call command-line tools.
import { allCommands, type Command, productionScript } from '../../commands.js';
import type { Note, Pipeline } from '../../description.js';
import type { ToolReader } from '../../project.js';
import { some } from '../files.js';
import { BUILDERS, pipelinesOf } from './pipelines.js';

const FOR_DEVELOPMENT = /watch|dev|debug|start|serve/i;
const UNRELATED = /test|lint|cover|^docs?\b|^(?:pre|post)?(?:install|publish|version)/i;

export const readScripts: ToolReader = (project) => {
  const all = allCommands(project.packageJson);
  const production = productionScript(project.packageJson);
  const commands = all.get(production ?? '') ?? [];
  const builds = (list: readonly Command[]): boolean =>
    list.some(({ program }) => BUILDERS.has(program) || /^(?:con)?cat/.test(program));
  const loose = [...all].filter(([name, list]) => builds(list) && !UNRELATED.test(name));
  const notes: Note[] = [];
  if (
    production &&
    (builds(commands) || loose.length === 0 || commands.some(({ program }) => /^(?:gulp|grunt|mix)$/.test(program)))
  ) {
    const pipelines = pipelinesOf(project, commands, notes);
    const ran = new Set(commands.map(({ script }) => script));
    const left = loose.filter(
      ([name, list]) =>
        !FOR_DEVELOPMENT.test(name) &&
        list.some(({ script, program }) => script === name && BUILDERS.has(program)) &&
        !ran.has(name),
    );
    if (left.length > 0)
      notes.push({
        kind: 'skipped',
        text: `"npm run ${production}" does not run the scripts ${some(left.map(([name]) => `"${name}"`))}.`,
      });
    return pipelines.length + notes.length > 0
      ? [{ origin: `package.json, as "npm run ${production}"`, pipelines, notes }]
      : [];
  }
  if (loose.length === 0) return [];

  // No one script builds all. Those that run others give the order, and one for development counts where no other reads its files.
  const watches = ([name, list]: (typeof loose)[number]): boolean =>
    FOR_DEVELOPMENT.test(name) || list.some(({ args }) => args.includes('--watch') || args.includes('-w'));
  const ranked = loose.toSorted(
    (a, b) =>
      Number(watches(a)) - Number(watches(b)) ||
      new Set(b[1].map(({ script }) => script)).size - new Set(a[1].map(({ script }) => script)).size,
  );
  const pipelines: Pipeline[] = [];
  const ran = new Set<string>();
  const followed: string[] = [];
  for (const entry of ranked) {
    const fresh = entry[1].filter(({ script }) => !ran.has(script));
    const own: Note[] = [];
    const read = new Set(pipelines.flatMap(({ sources }) => sources));
    const more = pipelinesOf(project, fresh, own).filter(
      ({ sources }) => !watches(entry) || !sources.some((source) => read.has(source)),
    );
    if (more.length === 0 && (watches(entry) || own.length === 0)) continue;
    for (const { script } of fresh) ran.add(script);
    followed.push(`"${entry[0]}"`);
    pipelines.push(...more);
    notes.push(...own);
  }
  pipelines.push(
    ...pipelinesOf(
      project,
      commands.filter(({ script }) => !ran.has(script)),
      notes,
    ),
  );
  return followed.length > 0
    ? [{ origin: `package.json, with the scripts ${some(followed, 8)}`, pipelines, notes }]
    : [];
};
