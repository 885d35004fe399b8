// What `init` tells a person.
import type { Comparison, Trial } from '../migrate/compare/index.js';
import type { Note } from '../migrate/description.js';
import { type Migration, withoutVersion } from '../migrate/index.js';
import { formatDiagnostic } from '../shared/base/diagnostics.js';
import { howToInstall } from '../shared/disk/project-packages.js';
import { count } from './report.js';
import { shortPath } from './terminal.js';

const MOST_NAMES = 8;
const MOST_ERRORS = 10;

function section(title: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? ['', title, ...lines.map((line) => line.replaceAll(/^/gm, '  '))] : [];
}

function some(names: readonly string[]): string {
  return (
    names.slice(0, MOST_NAMES).join(', ') + (names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : '')
  );
}

export function describeMigration(
  { origins, rules, notes, needs, uninstalled }: Migration,
  trial: Trial | undefined,
): string {
  const of = (kind: Note['kind']): string[] => notes.flatMap((note) => (note.kind === kind ? note.text : []));
  const made = rules.map(({ comment, rule }) => {
    const sources = [rule.paths, rule.js_in, rule.html_in, rule.ng_templates?.paths].flatMap((list) => list ?? []);
    return `${comment}: ${some(sources)} -> ${rule.out}/${rule.name ?? ''}`;
  });
  // A build does not know which version the old sources need.
  const remedies = new Map<string | undefined, string>(
    needs.map((need) => [howToInstall(withoutVersion(need)), howToInstall(need)]),
  );
  const errors = (trial?.errors ?? []).map((error) =>
    formatDiagnostic(
      { ...error, remedy: remedies.get(error.remedy) ?? error.remedy },
      error.file && shortPath(error.file),
    ),
  );
  return [
    ...section('Read:', origins),
    ...section('Found:', made),
    ...section('Not carried over:', of('skipped')),
    ...section('Check these, since the config may be wrong or incomplete:', of('doubt')),
    ...section('To install:', [
      ...(needs.length > 0 ? [`npm install --save-dev ${needs.join(' ')}`] : []),
      ...(uninstalled.length > 0 ? [`Sources lie in packages that are not installed: ${some(uninstalled)}`] : []),
    ]),
    ...section('Compared with the old outputs on disk:', describeComparisons(trial?.comparisons ?? [])),
    ...section('The build fails until these are mended:', [
      ...errors.slice(0, MOST_ERRORS),
      ...(errors.length > MOST_ERRORS ? [`and ${errors.length - MOST_ERRORS} more`] : []),
    ]),
    ...section('To do:', of('advice')),
  ].join('\n');
}

function describeComparisons(all: readonly Comparison[]): string[] {
  const lines = all.flatMap(({ file, of, shared, onlyOld, onlyNew }) => {
    if (!of) return [];
    if (onlyOld.length + onlyNew.length === 0) return `${file}: the same ${of} (${shared})`;
    const sides = [
      onlyOld.length > 0 && `only the old one has ${some(onlyOld)}`,
      onlyNew.length > 0 && `only the new one has ${some(onlyNew)}`,
    ];
    return `${file}: the ${of} differ (${shared} are shared): ${sides.filter(Boolean).join('; ')}`;
  });
  const fresh = all.length - lines.length;
  const larger = all.flatMap(({ file, wasMinimized }) => (wasMinimized ? file : []));
  return [
    ...lines,
    ...(larger.length > 0
      ? [`Minimized on disk, but not by this config: ${some(larger)}. Set "minimize" in their rules.`]
      : []),
    ...(fresh > 0 ? [`There is no old form of ${count(fresh, 'output')}.`] : []),
  ];
}
