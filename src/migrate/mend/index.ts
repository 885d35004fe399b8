// Old tools took some things that today's refuse. Settings put those right without touching a source.
import type { Diagnostic } from '../../shared/base/diagnostics.js';
import { inPackage } from '../../shared/base/paths.js';
import type { Note } from '../description.js';
import type { Project } from '../project.js';
import { isSame } from '../simulate/item.js';
import type { Proposal } from '../write/config.js';
import { letterCase } from './letter-case.js';
import { isSass, type Mending } from './mending.js';
import { oldPostcss } from './old-postcss.js';
import { sassImport } from './sass-imports.js';
import { SASS_SYNTAX } from './sass-syntax.js';

const MENDINGS: readonly Mending[] = [...SASS_SYNTAX, sassImport, oldPostcss, letterCase];

interface Mendable extends Proposal {
  readonly notes: readonly Note[];
  readonly modules: ReadonlyMap<string, string>;
}

/** Nothing if no error is of a known kind. */
export function mended<P extends Mendable>(
  project: Project,
  proposal: P,
  errors: readonly Diagnostic[],
): P | undefined {
  const remedies = errors.flatMap((error) => MENDINGS.flatMap((mending) => mending(error, project) || []));
  for (const { change, modules = {}, advice } of remedies) {
    const rules = proposal.rules.map((each) => {
      const { rule } = each;
      const keys = !rule.opts?.includes('copy') && change({ ...proposal.options, ...rule }, rule.paths ?? []);
      return keys ? { ...each, rule: { ...rule, ...keys } } : each;
    });
    if (isSame(rules, proposal.rules)) continue;
    const notes = proposal.notes.filter(({ text }) => text !== advice);
    return {
      ...proposal,
      rules,
      notes: advice ? [...notes, { kind: 'advice', text: advice }] : notes,
      modules: new Map([...proposal.modules, ...Object.entries(modules)]),
    };
  }
  return undefined;
}

/** For the errors that are left. */
export function adviceOn(errors: readonly Diagnostic[]): Note[] {
  const refused = errors.filter(({ file, message }) => isSass(file) && !message.startsWith("Can't find"));
  const texts = refused.map(({ file = '' }) =>
    inPackage(file)
      ? "If the old build compiled the package that fails above, it was with LibSass or Ruby Sass. Today's Sass needs a later version of the package."
      : 'LibSass and Ruby Sass took some things that today\'s Sass refuses. Correct the line above, or put it right with a "replace" in its rule. https://sass-lang.com/documentation/breaking-changes/ lists them.',
  );
  return Array.from(new Set(texts), (text) => ({ kind: 'advice', text }));
}
