// The script of the page that `explain --html` writes.
import { hierarchy } from 'd3-hierarchy';
import { sumOf, type Tile } from '../tile.js';
import { drawList } from './list.js';
import { drawMap } from './map.js';
import { buttonFor, describe, element, find, type Item, LABELS, type Measure, type View } from './view.js';

const STEPS: Record<string, number> = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 };

const bundles: Tile[] = JSON.parse(find('#bundles').textContent ?? '[]');
const all: Tile = { name: 'All bundles', path: 'All bundles', ...sumOf(bundles), children: bundles };
const root = hierarchy(all, ({ children }) => children);
const search = document.querySelector<HTMLInputElement>('#search') ?? element('input', '');
const measures: Measure[] = [
  'raw',
  ...(all.output === all.minimized ? [] : (['output'] as const)),
  ...(all.minimized === undefined ? [] : (['minimized'] as const)),
  'gzip',
];
let view: View = { place: root, measure: measures[1] ?? 'raw', measures, open, point };

function point(item: Item): void {
  find('#detail').textContent = describe(item, view);
}

/** A file opens as the folder that holds it. The focus stays in the part of the page that had it. */
function open(item: Item): void {
  const place = item.children ? item : (item.parent ?? root);
  if (place !== view.place || view.found) {
    const part = document.activeElement?.closest('#list') ?? find('#map');
    const label = describe(item === view.place.parent ? view.place : item, view);
    search.value = '';
    show({ place, found: undefined });
    const buttons = [...part.querySelectorAll('button')];
    (buttons.find(({ title }) => title === label) ?? buttons[0])?.focus();
  }
  point(item);
}

function show(change: Partial<View>): void {
  view = { ...view, ...change };
  const trail = view.place.ancestors().toReversed();
  const steps = trail.map((item) => buttonFor(item, view, item.data.name));
  steps.at(-1)?.setAttribute('aria-current', 'location');
  find('#trail').replaceChildren(...steps);
  const notes = (trail[1] ? [trail[1].data] : bundles).flatMap(({ path, notes: own = [] }) =>
    own.map((note) => element('p', '', element('b', '', `Twice in ${path}: `), note)),
  );
  find('#doubles').replaceChildren(...notes);
  find('#doubles').hidden = notes.length === 0;
  point(view.place);
  drawList(view);
  drawMap(view);
}

function runSearch(): void {
  const text = search.value.trim().toLowerCase();
  const matches = ({ data, depth }: Item): boolean => depth > 0 && data.path.toLowerCase().includes(text);
  show({ place: root, found: text ? root.leaves().filter((leaf) => leaf.ancestors().some(matches)) : undefined });
}

function onKey(event: KeyboardEvent): void {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey) return;
  const part = target instanceof HTMLButtonElement ? target.closest('#map, #list') : null;
  const step = STEPS[key];
  if (key === 'Escape' && search.value) {
    search.value = '';
    runSearch();
    search.focus();
  } else if (target === search) {
    if (key !== 'Enter' && key !== 'ArrowDown') return;
    find('tbody').querySelector('button')?.focus();
  } else if (key === '/') search.focus();
  else if (key === 'Escape' || key === 'Backspace') open(view.place.parent ?? root);
  else if (part && step) {
    const buttons = [...part.querySelectorAll('button')];
    buttons[buttons.findIndex((button) => button === target) + step]?.focus();
  } else return;
  event.preventDefault();
}

for (const measure of measures) {
  const input = Object.assign(element('input', ''), {
    type: 'radio',
    name: 'measure',
    checked: measure === view.measure,
  });
  input.addEventListener('change', () => show({ measure }));
  find('#measures').append(element('label', '', input, LABELS[measure]));
}
search.addEventListener('input', runSearch);
document.addEventListener('keydown', onKey);
addEventListener('resize', () => drawMap(view));
show({});
