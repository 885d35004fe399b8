// Draws the treemap.
import { hierarchy, type HierarchyRectangularNode, treemap, treemapSquarify } from 'd3-hierarchy';
import { formatSize } from '../../size.js';
import { buttonFor, element, find, type Item, type View } from './view.js';

type Box = HierarchyRectangularNode<Item>;

const HEADER = 20;
const HUES = [235, 165, 75, 310, 25, 200, 125, 275];

export function drawMap(view: View): void {
  const { place, measure, found } = view;
  const map = find('#map');
  const sizeOf = ({ data }: Item): number => data[measure] ?? 0;
  const root = hierarchy(place, ({ children }) =>
    children?.filter(sizeOf).toSorted((a, b) => sizeOf(b) - sizeOf(a)),
  ).sum((item) => (item.children ? 0 : sizeOf(item)));
  const laid = treemap<Item>()
    .tile(treemapSquarify.ratio(1.3))
    .size([map.clientWidth, map.clientHeight])
    .paddingInner(2)
    .paddingOuter((box) => (box.depth > 0 && isOpen(box) ? 3 : 0))
    .paddingTop((box) => (box.depth > 0 && isOpen(box) ? HEADER : 0))
    .round(true)(root);
  const lit = found && new Set(found.flatMap((item) => item.ancestors()));
  const tiles = document.createDocumentFragment();
  let branches = 0;

  const draw = (box: Box, hue: number): void => {
    const { data: item, x0, y0, x1, y1 } = box;
    if (x1 - x0 < 2 || y1 - y0 < 2) return;
    const isGroup = isOpen(box);
    const tile = buttonFor(item, view);
    if (x1 - x0 > 36 && y1 - y0 > 17) {
      // Of a long path, the end says most.
      const name = isGroup || x1 - x0 > item.data.name.length * 7 ? item.data.name : lastStep(item.data.name);
      tile.append(element('b', '', name));
      if (isGroup || y1 - y0 > 34) tile.append(element('span', '', formatSize(sizeOf(item))));
    }
    tile.setAttribute('aria-label', tile.title);
    tile.tabIndex = tiles.childElementCount === 0 ? 0 : -1;
    tile.classList.toggle('group', isGroup);
    tile.classList.toggle('double', !isGroup && item.leaves().some(({ data }) => data.isDouble));
    tile.classList.toggle('faded', !!lit && !lit.has(item));
    tile.style.cssText = `left:${x0}px;top:${y0}px;width:${x1 - x0}px;height:${y1 - y0}px;--hue:${hue}`;
    tiles.append(tile);
    // Each folder at the top of a bundle has a colour.
    for (const child of (isGroup && box.children) || []) draw(child, item.depth === 1 ? nextHue() : hue);
  };
  const nextHue = (): number => HUES[branches++ % HUES.length] ?? 0;
  for (const box of laid.children ?? []) draw(box, box.data.depth === 1 ? (HUES[0] ?? 0) : nextHue());
  map.replaceChildren(tiles.childElementCount > 0 ? tiles : element('p', '', 'Nothing here takes up any room.'));
}

/** Whether there is room to show what is in it. */
function isOpen({ children, x0, y0, x1, y1 }: Box): boolean {
  return !!children && x1 - x0 > 56 && y1 - y0 > 2.5 * HEADER;
}

function lastStep(name: string): string {
  return name.slice(name.lastIndexOf('/', name.length - 2) + 1);
}
