// What the parts of the page share.
import type { HierarchyNode } from 'd3-hierarchy';
import { formatSize } from '../../size.js';
import type { Sizes, Tile } from '../tile.js';

export type Item = HierarchyNode<Tile>;
export type Measure = keyof Sizes;

export const LABELS: Record<Measure, string> = {
  raw: 'Raw',
  output: 'As built',
  minimized: 'Minimized',
  gzip: 'Gzipped',
};

export interface View {
  /** What fills the map. */
  readonly place: Item;
  readonly measure: Measure;
  readonly measures: readonly Measure[];
  /** The files that the search found, if there is one. */
  readonly found?: readonly Item[];
  readonly open: (item: Item) => void;
  readonly point: (item: Item) => void;
}

/** Names only ever become text nodes. */
export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  className: string,
  ...content: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...content);
  return made;
}

export function find(selector: string): HTMLElement {
  const found = document.querySelector<HTMLElement>(selector);
  if (!found) throw new Error(`The page has no ${selector}.`);
  return found;
}

export function buttonFor(item: Item, view: View, ...content: (Node | string)[]): HTMLButtonElement {
  const button = element('button', '', ...content);
  button.title = describe(item, view);
  button.addEventListener('click', () => view.open(item));
  for (const event of ['focus', 'pointerenter']) button.addEventListener(event, () => view.point(item));
  return button;
}

export function describe({ data }: Item, { measures }: View): string {
  const sizes = measures.map((measure) => `${formatSize(data[measure] ?? 0)} ${LABELS[measure].toLowerCase()}`);
  return `${data.path}: ${sizes.join(', ')}${data.isDouble ? '. In the bundle twice' : ''}`;
}
