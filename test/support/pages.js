import { serve, visit } from './browser.js';

/** What a visitor gets of a page: what ran and in which order, the errors, the styles and the scripts and sheets requested. */
export async function observe(origin, name, probe = 'null') {
  const page = await visit(`${origin}/${name}`);
  const seen = await page.evaluate(`(async () => ({
    probe: await (${probe}),
    log: window.log,
    styles: [...document.querySelectorAll("p")].map((p) => ["top", "left", "color"].map((name) => getComputedStyle(p)[name])),
    requests: performance.getEntriesByType("resource").filter(({ name }) => /\\.(js|css)(\\?|$)/.test(name)).length,
  }))()`);
  await page.close();
  return { ...seen, errors: page.errors, missing: page.missing.map((url) => new URL(url).pathname) };
}

/** The page as written, and as built. Each is served from its own folder alone. */
export async function observeBoth(site, [written, built], name, probe) {
  return [
    await observe(await serve(site.at(written)), name, probe),
    await observe(await serve(site.at(built)), name, probe),
  ];
}
