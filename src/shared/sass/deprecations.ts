import { type Diagnostic, distinct } from '../base/diagnostics.js';

/** Leaves one warning for each kind of deprecation, at its first place, with the number of places. */
export function foldDeprecations(warnings: readonly Diagnostic[]): Diagnostic[] {
  const byId = new Map<string, Diagnostic[]>();
  for (const warning of warnings) {
    const { deprecation: id } = warning;
    if (id === undefined) continue;
    const group = byId.get(id) ?? [];
    byId.set(id, group);
    group.push(warning);
  }
  return warnings.flatMap((warning) => {
    const { deprecation: id } = warning;
    const group = id === undefined ? undefined : byId.get(id);
    if (!group) return warning;
    if (group[0] !== warning) return [];
    // A mixin's line may warn with other words for each call, and is still one place.
    const places = distinct(group.map((each) => ({ ...each, message: '' })));
    if (places.length === 1) return warning;
    const files = new Set(places.map(({ file }) => file)).size;
    return {
      ...warning,
      message: `Sass deprecation "${id}", ${places.length} times${files > 1 ? ` in ${files} files` : ''}: ${warning.message.replace(/ Suggestions?:$/, '')}`,
      remedy: `Set sass.verbose to see every place, or add "${id}" to sass.silence_deprecations.`,
    };
  });
}
