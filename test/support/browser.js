import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { lookup } from 'mrmime';
import { afterAll, onTestFinished } from 'vitest';
import { launchChromium } from '../../scripts/chromium.mjs';

let browser;
let context;
afterAll(async () => (await browser)?.close());

/** Listens on a free port of this machine until the test ends. */
export async function listen(handler) {
  const server = http.createServer(handler);
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return `http://127.0.0.1:${server.address().port}`;
}

export function serve(root) {
  return listen((request, response) => {
    const file = path.join(root, decodeURIComponent(new URL(request.url, 'http://127.0.0.1').pathname));
    if (!fs.statSync(file, { throwIfNoEntry: false })?.isFile()) response.writeHead(404).end();
    else
      response
        .writeHead(200, { 'Content-Type': lookup(file) ?? 'text/plain', 'Cache-Control': 'no-store' })
        .end(fs.readFileSync(file));
  });
}

/** Opens a page. Its uncaught errors gather in `page.errors`, and its failed requests in `page.missing`. */
export async function visit(url) {
  context ??= (browser = launchChromium()).then((launched) => launched.newContext());
  const page = await (await context).newPage();
  onTestFinished(() => page.close());
  Object.assign(page, { errors: [], missing: [] });
  page.on('pageerror', (error) => page.errors.push(error.message));
  page.on(
    'response',
    (response) =>
      response.status() >= 400 && !response.url().endsWith('favicon.ico') && page.missing.push(response.url()),
  );
  await page.goto(url);
  return page;
}

let pages = 0;

/** Opens a page of a project that loads these files with one tag each. */
export async function openWith(site, files, body = '') {
  const url = (name) => `/${name.split('/').map(encodeURIComponent).join('/')}`;
  const tags = files.map((name) =>
    name.endsWith('.css') ? `<link rel="stylesheet" href="${url(name)}">` : `<script src="${url(name)}"></script>`,
  );
  const name = `page${pages++}.html`;
  site.write({ [name]: `<!doctype html><meta charset="utf-8"><body>${body}${tags.join('')}` });
  return visit(`${await serve(site.root)}/${name}`);
}

export function styleOf(page, selector, property, pseudo) {
  return page.evaluate(
    ([s, p, e]) => getComputedStyle(document.querySelector(s), e).getPropertyValue(p),
    [selector, property, pseudo],
  );
}
