// Finds content that is in one bundle twice.
import { digest } from '../../shared/base/hash.js';
import { realPath } from '../../shared/base/paths.js';
import { kindOf } from '../../shared/plan/kinds.js';
import { count } from '../report.js';
import { shortPath } from '../terminal.js';
import { type Double, doubleOf, groupsOf, labelOf, listOf, type Place, sizeOf } from './double.js';
import { likenesses } from './likeness.js';
import type { Contents, Share } from './shares.js';

/** Files with less code than this are equal by chance, as stubs are. */
const LEAST_BYTES = 16;

/** The largest comes first. */
export function findDoubles({ output, shares }: Contents): Double[] {
  const places = shares.flatMap((share) => placesOf(share, share));
  const byFile = groupsOf(places.filter(hasOwnCode), ({ share }) => realPath(share.file));
  const byContent = groupsOf(
    byFile.flatMap(([first]) => (first && sizeOf(first) >= LEAST_BYTES ? first : [])),
    ({ share }) => digest(share.source.toString().replaceAll('\r\n', '\n').trim()),
  );
  const equal = byContent.filter(writeTheSame);
  const copies = new Set(equal.flatMap((group) => group.slice(1)));
  const rest = byFile.flatMap(([first]) => (first && !copies.has(first) ? first : []));
  const repeated = byFile.filter(isRepeated);
  // Sass and Less can be compared with other sheets only as what they compile to.
  const shared = new Set([...repeated, ...equal].flatMap((group) => group.slice(1).map(({ entry }) => entry)));
  const compiled = shares.filter((share) => needsCompiler(share) && !shared.has(share));
  const comparable = [
    ...rest.filter(({ share }) => !needsCompiler(share)),
    ...compiled.map((share) => ({ share: { ...share, source: Buffer.from(share.code) }, entry: share, isWhole: true })),
  ];
  return [
    ...groupsOf(repeated, (group) => group.map(({ entry }) => entry.file).join('\0')).map(describeRepeated),
    ...equal.map((group) => doubleOf('equal', `${listOf(group.map(labelOf))} have the same content.`, group)),
    ...likenesses(comparable, output.spec.type),
  ].toSorted((a, b) => b.bytes - a.bytes);
}

function placesOf(share: Share, entry: Share): Place[] {
  return share.parts.length > 0 ? share.parts.flatMap((part) => placesOf(part, entry)) : [{ share, entry }];
}

function needsCompiler({ file }: Share): boolean {
  return kindOf(file) === 'sass' || kindOf(file) === 'less';
}

/** A map also names the partials that only lend variables and mixins. */
function hasOwnCode({ share: { rules, code } }: Place): boolean {
  return rules ? rules.length > 0 : code.trim() !== '';
}

/** One text can give different rules in two places, by its variables or by what it is nested in. */
function writeTheSame(group: readonly Place[]): boolean {
  if (group.length < 2) return false;
  if (group.some(({ share }) => !share.rules)) return true;
  const texts = group.flatMap(({ share: { rules = [] } }) => [...new Set(rules.map(({ text }) => text))]);
  return new Set(texts).size < texts.length;
}

function isRepeated(group: readonly Place[]): boolean {
  if (group.length > 1) return writeTheSame(group);
  const rules = group[0]?.share.rules ?? [];
  const alike = groupsOf(rules, ({ text, line }) => `${line} ${text}`);
  return alike.length > 0 && alike.every(({ length }) => length > 1);
}

/** Files that the same entries pull in get one note. */
function describeRepeated(groups: readonly (readonly Place[])[]): Double {
  const [first = []] = groups;
  const bytesOf = (group: readonly Place[]): number =>
    group.length > 1
      ? doubleOf('repeated', '', group).bytes
      : Math.round(group.reduce((sum, each) => sum + sizeOf(each), 0) / 2);
  const files = groups.toSorted((a, b) => bytesOf(b) - bytesOf(a)).flatMap(([place]) => place?.share.file ?? []);
  const names = files.map(shortPath);
  const shown = names.length > 4 ? [...names.slice(0, 3), count(names.length - 3, 'more file')] : names;
  const ways = first.map(({ entry }) =>
    files.length === 1 && entry.file === files[0] ? 'as a source of its own' : `through ${shortPath(entry.file)}`,
  );
  const how = `${listOf(ways)}${first.length > 1 ? '' : ' more than once'}`;
  return {
    kind: 'repeated',
    message: `${listOf(shown)} ${files.length > 1 ? 'come' : 'comes'} in ${how}.`,
    files,
    bytes: groups.reduce((sum, group) => sum + bytesOf(group), 0),
  };
}
