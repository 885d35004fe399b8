// Draws the table: what the place holds, or what the search found.
import { formatSize } from '../../size.js';
import { sumOf } from '../tile.js';
import { buttonFor, element, find, type Item, LABELS, type View } from './view.js';

const MOST_ROWS = 500;

export function drawList(view: View): void {
  const { place, found, measure, measures } = view;
  const items = (found ?? place.children ?? []).toSorted((a, b) => (b.data[measure] ?? 0) - (a.data[measure] ?? 0));
  const total = sumOf(items.map(({ data }) => data))[measure] ?? 0;
  const row = (item: Item, index: number): HTMLElement => {
    const { data } = item;
    const button = buttonFor(item, view, found ? data.path : data.name);
    button.tabIndex = index === 0 ? 0 : -1;
    const name = element('td', '', button);
    if (item.leaves().some((leaf) => leaf.data.isDouble)) name.append(element('mark', '', 'twice'));
    if (found) name.append(element('small', '', `in ${item.ancestors().at(-2)?.data.path}`));
    name.style.setProperty('--part', `${(100 * (data[measure] ?? 0)) / (total || 1)}%`);
    const sizes = measures.map((each) => element('td', each === measure ? 'chosen' : '', formatSize(data[each] ?? 0)));
    return element('tr', '', name, ...sizes);
  };
  const titles = ['Name', ...measures.map((each) => LABELS[each])];
  find('thead').replaceChildren(element('tr', '', ...titles.map((title) => element('th', '', title))));
  find('tbody').replaceChildren(...items.slice(0, MOST_ROWS).map(row));
  const noun = `${found ? 'file' : place.parent ? 'item' : 'bundle'}${items.length === 1 ? '' : 's'}`;
  const cut = items.length > MOST_ROWS ? `. The largest ${MOST_ROWS} are listed` : '';
  find('#count').textContent =
    `${items.length} ${noun}${found ? ' found' : ''}, ${formatSize(total)} ${LABELS[measure].toLowerCase()}${cut}`;
}
