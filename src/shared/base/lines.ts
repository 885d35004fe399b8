/** Thousands of places may be asked for in a few texts, by turns. The latest comes first. */
let recent: readonly { readonly text: string; readonly starts: readonly number[] }[] = [];
const MAX_RECENT = 4;

/** The offset at which each line starts. */
export function lineStarts(text: string): readonly number[] {
  const known = recent.find((each) => each.text === text) ?? { text, starts: findStarts(text) };
  if (known !== recent[0]) recent = [known, ...recent.filter((each) => each !== known)].slice(0, MAX_RECENT);
  return known.starts;
}

function findStarts(text: string): number[] {
  const starts = [0];
  for (let end = text.indexOf('\n'); end !== -1; end = text.indexOf('\n', end + 1)) starts.push(end + 1);
  return starts;
}

/** How many items pass a test that, once it fails, fails for all later ones. */
export function countLeading<T>(items: readonly T[], passes: (item: T) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    const item = items[middle];
    if (item !== undefined && passes(item)) low = middle + 1;
    else high = middle;
  }
  return low;
}
