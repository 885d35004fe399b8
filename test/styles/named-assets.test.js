import { describe, expect, test } from 'vitest';
import { serve, visit } from '../support/browser.js';
import { config, project } from '../support/project.js';

const image = (width) => `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="1"/>`;
const unhashed = (names) => names.map((name) => name.replace(/[\da-f]{8}/, '#')).toSorted();

/** The widths of the page's images, with nothing served but the output folder. */
async function imageWidths(site, markup) {
  site.write({ 'out/index.html': `<!doctype html><link rel="stylesheet" href="bundle.css"><body>${markup}` });
  const page = await visit(`${await serve(site.at('out'))}/index.html`);
  const widths = await page.evaluate(() =>
    Promise.all([...document.images].map((each) => each.decode().then(() => each.naturalWidth))),
  );
  expect([...page.errors, ...page.missing]).toEqual([]);
  return widths;
}

function pins(cut, options) {
  return project({
    'css/a.css': 'body{background:url(img/pin.svg)} p{background:url(other/dot.svg)}',
    'css/img/pin.svg': image(2),
    'css/img/pin-shadow.svg': image(3),
    'css/img/unused.svg': image(4),
    'css/other/dot.svg': image(5),
    'js/a.js': `var url = getComputedStyle(document.body).backgroundImage.slice(5, -2);
      for (var src of [url, url.replace(${cut}, "") + "pin-shadow.svg"])
        document.body.append(Object.assign(new Image(), { src: src }));`,
    ...config({ paths: ['css', 'js'] }, options),
  });
}

describe.each([false, true])('minimize: %s', (minimize) => {
  test("Leaflet's markers load, with its script in another rule", async () => {
    const watch = [
      { paths: ['node_modules/leaflet/dist/leaflet.css'], out: 'out' },
      { paths: ['node_modules/leaflet/dist/leaflet-src.js'], out: 'out/js' },
    ];
    const site = project({ 'bundler.config.json': { watch, options: { minimize } } }, ['leaflet']);
    await site.build();
    expect(unhashed(site.list('out/media'))).toEqual([
      ...['marker-icon-2x', 'marker-icon', 'marker-shadow'].map((name) => `#/${name}.png`),
      'layers-#.png',
      'layers-2x-#.png',
    ]);
    const markup = `<div id="map" style="height:99px"></div><script src="js/bundle.js"></script>
      <script>L.marker([0, 0]).addTo(L.map("map").setView([0, 0], 1))</script>`;
    expect(await imageWidths(site, markup)).toEqual([41, 25]);
  });

  test.each(['"pin.svg"', '/pin\\.svg$/', '/[^/]*$/'])('a script finds a sibling after cutting off %s', async (cut) => {
    const site = pins(cut, { minimize, sourcemap: true });
    expect((await site.build()).warnings).toEqual([]);
    expect(unhashed(site.list('out/media'))).toEqual(['#/pin-shadow.svg', '#/pin.svg', 'dot-#.svg']);
    expect(await imageWidths(site, '<script src="bundle.js"></script>')).toEqual([2, 3]);
  });
});

test.each([undefined, false])('a changed sibling replaces the whole folder, cache: %s', async (cache) => {
  const site = pins('"pin.svg"', { cache });
  await site.build();
  const [old] = site
    .list('out/media')
    .find((name) => name.includes('/'))
    .split('/');
  site.write({ 'css/img/pin-shadow.svg': image(9) });
  await site.build();
  expect(site.has(`out/media/${old}`)).toBe(false);
  expect(unhashed(site.list('out/media'))).toEqual(['#/pin-shadow.svg', '#/pin.svg', 'dot-#.svg']);
  site.write({ 'js/a.js': 'var nothing;' });
  await site.build();
  expect(unhashed(site.list('out/media'))).toEqual(['dot-#.svg', 'pin-#.svg']);
});
