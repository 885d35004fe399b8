// Of all that the tasks write, what belongs in the config.
import { isString } from '../../../shared/base/guards.js';
import { picomatch } from '../../../shared/base/libraries.js';
import type { Description, Note, Pipeline } from '../../description.js';
import { DEVELOPS, DORMANT, type Finding, MINIMIZES, SHIPS, wordsOf, type Written } from './findings.js';

const isCode = (file: string): boolean => /\.(?:js|css)$/.test(file);

export function minimizes({ steps, sources }: Pipeline): boolean {
  const own = steps.some(
    ({ plugin, args }) => MINIMIZES.test(plugin) || /"compressed"|cssnano|csso/.test(JSON.stringify(args ?? [])),
  );
  return own || sources.some((each) => !isString(each) && minimizes(each));
}

function isDormant({ steps, sources }: Pipeline): boolean {
  return steps.some(({ plugin }) => plugin === DORMANT) || sources.some((each) => !isString(each) && isDormant(each));
}

/** The tasks whose minimizer a condition kept from running, unless another minimizes the same files. */
export function unminimized(pipelines: readonly Pipeline[]): string[] {
  const done = new Set(pipelines.filter(minimizes).map(({ sources }) => JSON.stringify(sources)));
  const left = pipelines.filter((each) => isDormant(each) && !done.has(JSON.stringify(each.sources)));
  return [...new Set(left.map(({ name }) => name))];
}

/** Minimizers that a gulpfile loaded and never piped into. If it looks at flags, one of those may turn them on. */
export function idleMinimizers(findings: readonly Finding[]): string[] {
  const used = JSON.stringify(findings.filter(({ type }) => type === 'pipeline'));
  const loaded = findings.flatMap((each) => (each.type === 'asked' && each.names.length > 0 ? each.required : []));
  const plain = findings.flatMap((each) => (each.type === 'pipeline' && !minimizes(each.pipeline) ? each.outputs : []));
  return loaded.filter(
    (name) =>
      MINIMIZES.test(name) &&
      !/html|svg|json|webpack/.test(name) &&
      !used.includes(`"${name}`) &&
      plain.some((file) => file.endsWith(name.includes('css') ? '.css' : '.js')),
  );
}

const packs = ({ pipeline }: Written): boolean =>
  pipeline.steps.some(({ plugin }) => /(?:\b|vinyl)(?:zip|tar|bump|git)\b/.test(plugin));
const isTemporary = (file: string): boolean => /(?:^|\/)\.?te?mp\//.test(file);

/** Whether one pipeline writes what another reads. */
function feeds({ outputs }: Written, reader: Written): boolean {
  const reads = ({ sources }: Pipeline): boolean =>
    sources.some((each) =>
      isString(each)
        ? !each.startsWith('!') && outputs.some((file) => isCode(file) && picomatch().isMatch(file, each))
        : reads(each),
    );
  return reads(reader.pipeline) && !outputs.some((file) => reader.outputs.includes(file));
}

/** `exact` is for a project whose own script says which tasks make the site. */
export function choose(findings: readonly Finding[], exact: boolean): Pick<Description, 'pipelines' | 'notes'> {
  const all = findings.filter((each) => each.type === 'pipeline');
  const skipped = new Map<string, Set<string>>();
  const skip = (task: string, text: string): unknown => skipped.set(text, (skipped.get(text) ?? new Set()).add(task));
  const kept: Written[] = [];
  const writers = new Map<string, Written>();
  const same = (a: Written | undefined, b: Written): boolean =>
    JSON.stringify(a?.pipeline) === JSON.stringify(b.pipeline);
  const builds = all.some((each) => each.production && each.outputs.some(isCode));

  for (const each of all) {
    const { task, entry, production, inputs, outputs } = each;
    if (
      kept.some((other) => same(other, each)) &&
      (!production || outputs.every((file) => same(writers.get(file), each)))
    )
      continue;
    const rivals = outputs.flatMap((file) => writers.get(file) ?? []);
    const reason = (): string | undefined => {
      if (packs(each)) return 'packs or releases the project';
      if (production) return undefined;
      if (exact && builds && !all.some((other) => other.production && feeds(each, other)))
        return `writes to ${each.pipeline.out}, but is no part of the production build`;
      if (SHIPS.test(wordsOf(task))) return 'is not about building the site';
      if (/\b(?:dev|debug)\b/.test(wordsOf(task)) && all.some((other) => other.production)) return 'is for development';
      const isVariant = inputs.length > 0 && inputs.every((file) => kept.some((other) => other.inputs.includes(file)));
      const develops = DEVELOPS.test(wordsOf(`${task} ${entry}`)) || (builds && outputs.every(isTemporary));
      // One that changes a file in place adds to it.
      const improves = minimizes(each.pipeline) && rivals.every((rival) => !minimizes(rival.pipeline));
      const replaces = rivals.some((rival) => rival.task !== task) && !improves;
      return replaces || (develops && isVariant && rivals.length === 0 && !kept.some((other) => other.task === task))
        ? 'is a variant of what another task builds'
        : undefined;
    };
    const text = reason();
    if (text) {
      // A task that was kept may be met again on the way of another.
      if (!kept.some((other) => other.task === task && other.outputs.join() === outputs.join())) skip(task, text);
    } else {
      kept.push(each);
      for (const file of outputs) writers.set(file, each);
    }
  }
  for (const each of findings) if (each.type === 'effect') skip(each.task, each.text);
  const notes = [...skipped].map(([text, tasks]): Note => {
    const names = [...tasks].map((name) => `"${name}"`).join(', ');
    return { kind: 'skipped', text: `gulp task ${names}: ${text}.` };
  });
  // A build that only gathers files counts on another task to have made them.
  const built = kept.filter((each) => each.production);
  const isEarly = (each: Written): boolean =>
    !each.production && built.some((other) => feeds(each, other)) && !built.some((other) => feeds(other, each));
  return {
    pipelines: kept.toSorted((a, b) => Number(isEarly(b)) - Number(isEarly(a))).map((each) => each.pipeline),
    notes,
  };
}
