// Finds copies of a library that are not equal: two versions, a minimized one, or one inside a larger file.
import path from 'node:path';
import { isString, parseRecord } from '../../shared/base/guards.js';
import { readIfThere } from '../../shared/disk/disk.js';
import { type Double, doubleOf, groupsOf, labelOf, listOf, type Place } from './double.js';
import { type Traits, traitsOf } from './traits.js';

interface Known extends Place, Traits {}

/** With no other sign, a file needs this many phrases, and another file must have this part of them. */
const ALONE = { phrases: 150, part: 0.7 };
/** The same where names or banners agree. Versions that are years apart share little. */
const NAMESAKE = { phrases: 3, part: 0.5 };
const ANNOUNCED = { phrases: 0, part: 0.15 };
/** A phrase that so many files have is an idiom. */
const IDIOM_FILES = 12;

export function likenesses(places: readonly Place[], type: 'js' | 'css'): Double[] {
  if (places.length < 2) return [];
  const installed = twiceInstalled(places);
  const told = new Set(installed.flatMap(({ files }) => files));
  const known = places
    .map((place): Known => ({ ...place, ...traitsOf(place.share.source.toString(), type) }))
    .toSorted((a, b) => b.phrases.size - a.phrases.size);
  const holders = new Map<number, Known[]>();
  const announcers = new Map<string, Known>();
  const found: Double[] = [];
  for (const small of known) {
    const common = new Map<Known, number>();
    for (const { name } of small.libraries) common.set(announcers.get(name.toLowerCase()) ?? small, 0);
    for (const phrase of small.phrases) {
      const others = holders.get(phrase) ?? [];
      for (const other of others) common.set(other, (common.get(other) ?? 0) + 1);
      if (others.length < IDIOM_FILES) holders.set(phrase, [...others, small]);
    }
    for (const { name } of small.libraries) announcers.set(name.toLowerCase(), small);
    for (const [large, shared] of [...common].toSorted((a, b) => b[1] - a[1])) {
      const isInside = large.entry === small.entry && (large.isWhole || small.isWhole);
      if (large === small || isInside || (told.has(large.share.file) && told.has(small.share.file))) continue;
      const double = compare(small, large, shared);
      if (!double) continue;
      found.push(double);
      break;
    }
  }
  return [...installed, ...found];
}

function compare(small: Known, large: Known, shared: number): Double | undefined {
  const part = small.phrases.size > 0 ? shared / small.phrases.size : 1;
  const meets = (least: typeof ALONE): boolean => small.phrases.size >= least.phrases && part >= least.part;
  const note = (message: string): Double => doubleOf('library', message, [large, small]);
  for (const { name, version } of small.libraries) {
    const other = large.libraries.find((each) => each.name.toLowerCase() === name.toLowerCase());
    // The files of one library, and those of one site, often share a banner.
    const isCopy =
      other && (other.version === version ? small.phrases.size >= 30 && meets(NAMESAKE) : meets(ANNOUNCED));
    if (isCopy)
      return note(`${name} is in ${labelOf(large)} as ${other.version}, and in ${labelOf(small)} as ${version}.`);
  }
  const [own, others] = [path.basename(small.share.file), path.basename(large.share.file)];
  if (own !== others && stemOf(own) === stemOf(others) && meets(NAMESAKE))
    return note(`${labelOf(large)} and ${labelOf(small)} are two forms of the same code.`);
  if (meets(ALONE)) return note(`Most of ${labelOf(small)} is also in ${labelOf(large)}.`);
  // Two files that each hold several libraries may have only one in common.
  if (shared < 10 * ALONE.phrases) return undefined;
  return {
    ...note(`Much of ${labelOf(small)} is also in ${labelOf(large)}.`),
    bytes: Math.round(note('').bytes * part),
  };
}

/** `jquery` for `jquery-3.7.1.slim.min.js`. */
function stemOf(name: string): string {
  return name.toLowerCase().replaceAll(/[.-](?:min|pack|slim|debug|src|v?\d+(?:\.\d+)+)(?=[.-])/g, '');
}

/** Packages of one name that come from several folders. */
function twiceInstalled(places: readonly Place[]): Double[] {
  const folderOf = ({ share }: Place): string =>
    /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(share.file)?.[0] ?? '';
  const packages = groupsOf(places, folderOf).flatMap((files) => {
    const [first] = files;
    const folder = first && folderOf(first);
    const manifest = folder ? parseRecord(readIfThere(path.join(folder, 'package.json'))?.toString() ?? '') : undefined;
    if (!first || !isString(manifest?.name) || !isString(manifest.version)) return [];
    const whole = { ...first, share: { ...first.share, code: files.map(({ share }) => share.code).join('') } };
    return { name: manifest.name, version: manifest.version, files, whole };
  });
  return groupsOf(packages, ({ name }) => name)
    .filter((group) => new Set(group.map(({ version }) => version)).size > 1)
    .map((group) => {
      const ways = group.map(({ version, whole }) => `in ${labelOf(whole)} as ${version}`);
      const wholes = group.map(({ whole }) => whole);
      return {
        ...doubleOf('library', `${group[0]?.name} is ${listOf(ways)}.`, wholes),
        files: group.flatMap(({ files }) => files.map(({ share }) => share.file)),
      };
    });
}
