// Groups a page's tags: into its blocks if it has any, else into runs that a browser cannot tell from one tag.
import { type Diagnostic, fail } from '../../base/diagnostics.js';
import { extensionOf } from '../../base/paths.js';
import { isStyleKind, kindOf } from '../kinds.js';
import { type Block, isTemplated, type SiteTag, type Survey } from './survey.js';

/** A tag whose file is there. */
export type LocalTag = SiteTag & Required<Pick<SiteTag, 'file' | 'address'>>;

export interface Grouped {
  readonly runs: readonly (readonly LocalTag[])[];
  readonly blocks: readonly { readonly block: Block; readonly tags: readonly LocalTag[] }[];
  /** Tags that stay, and whose files are emitted alone. */
  readonly kept: readonly LocalTag[];
  readonly warnings: readonly Diagnostic[];
}

/** Attributes that say how a file loads. Tags that agree on them can be one. */
const MANNER = [
  'defer',
  'async',
  'nomodule',
  'media',
  'crossorigin',
  'nonce',
  'referrerpolicy',
  'fetchpriority',
  'blocking',
  'charset',
];
const FLAGS = ['defer', 'async', 'nomodule'];
const IDLE = ['type', 'language', 'rel'];

function isLocal(tag: SiteTag): tag is LocalTag {
  return tag.file !== undefined && tag.address !== undefined;
}

/** Nothing for a tag that has data of its own. */
function mannerOf({ kind, attributes, hasText, where, url }: SiteTag): string | undefined {
  const hasData =
    hasText ||
    isTemplated(url) ||
    Object.keys(attributes).some((name) => !MANNER.includes(name) && !IDLE.includes(name));
  if (hasData || where !== 'page' || (kind !== 'script' && kind !== 'stylesheet')) return undefined;
  const given: Record<string, string | undefined> = { media: 'all', ...attributes };
  return JSON.stringify([kind, ...MANNER.map((name) => (FLAGS.includes(name) ? name in given : given[name]))]);
}

/** A server's script may stand behind a tag, and is none of ours. */
function isOurs({ kind, address }: SiteTag): boolean {
  const types = kind === 'stylesheet' ? ['.css'] : kind === 'other' ? ['.css', '.js', '.mjs'] : ['.js', '.mjs'];
  return address !== undefined && types.includes(extensionOf(address.path));
}

/** `isSettled` tells the tags that something else takes care of. */
export function groupTags({ tags, blocks: all, hasBlocks }: Survey, isSettled: (tag: SiteTag) => boolean): Grouped {
  const taken = new Set<SiteTag>();
  const blocks = all.map((block) => {
    const inside = tags.filter(({ start }) => block.open.end <= start && start < block.close.start);
    const members = block.type === 'remove' ? inside : membersOf(block, inside);
    for (const tag of members) taken.add(tag);
    return { block, tags: block.type === 'remove' ? [] : members.filter(isLocal) };
  });
  const [runs, kept, warnings]: [LocalTag[][], LocalTag[], Diagnostic[]] = [
    [],
    [],
    blocks.flatMap((each) => changesIn(tags, each.tags)),
  ];
  for (const [index, tag] of tags.entries()) {
    if (taken.has(tag) || !isOurs(tag) || isSettled(tag)) continue;
    if (!isLocal(tag)) {
      if (tag.where === 'page' && !isTemplated(tag.address?.path ?? ''))
        warnings.push({
          message: `The file of "${tag.url}" was not found, so its tag stays as written.`,
          remedy: 'Correct the path, or remove the tag.',
          ...tag.at,
        });
      continue;
    }
    const manner = hasBlocks ? undefined : mannerOf(tag);
    const run = runs.at(-1) ?? [];
    const previous = run.at(-1);
    if (manner === undefined) kept.push(tag);
    // A file that is named twice runs twice.
    else if (
      tag.follows &&
      previous &&
      previous === tags[index - 1] &&
      mannerOf(previous) === manner &&
      run.every(({ file }) => file !== tag.file)
    )
      run.push(tag);
    else runs.push([tag]);
  }
  return { runs, blocks, kept, warnings };
}

/** A block is bundled as it was written, also where one tag cannot do what its tags did. */
function changesIn(all: readonly SiteTag[], members: readonly LocalTag[]): Diagnostic[] {
  const mannerIn = (tag: SiteTag): string =>
    JSON.stringify([...FLAGS.map((name) => name in tag.attributes), tag.attributes.media ?? 'all']);
  const odd = members.find((tag, index) => {
    const previous = members[index - 1];
    if (!previous || tag.where !== 'page') return false;
    return (
      mannerIn(previous) !== mannerIn(tag) ||
      all.slice(all.indexOf(previous) + 1, all.indexOf(tag)).some(({ where }) => where === 'page') ||
      tag.followsCode
    );
  });
  if (!odd) return [];
  return [
    {
      message: `"${odd.url}" now loads with the first tag of its block: in that one's way, and ahead of what stands between them.`,
      remedy: 'End the block before this tag, and begin another.',
      ...odd.at,
    },
  ];
}

/** Remote tags stay. So do those in conditional comments, unless the block has no others. */
function membersOf({ type }: Block, inside: readonly SiteTag[]): SiteTag[] {
  const fitting = inside.filter(({ kind, address }) => address && kind === (type === 'js' ? 'script' : 'stylesheet'));
  const where = fitting.some((tag) => tag.where === 'page') ? 'page' : 'conditional';
  const members = fitting.filter((tag) => tag.where === where);
  for (const { file, url, at } of members) {
    const kind = file === undefined ? undefined : kindOf(file);
    if (file === undefined)
      fail(
        `The file of "${url}" was not found.`,
        `Correct the path, or name its folder in the block: build:${type}(folder).`,
        at,
      );
    if (!kind || isStyleKind(kind) !== (type === 'css'))
      fail(`"${url}" cannot be part of a ${type} bundle.`, 'Move its tag out of the block.', at);
  }
  return members;
}
