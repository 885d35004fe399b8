// Writes the page of `explain --html`.
import fs from 'node:fs';
import path from 'node:path';
import { messageOf } from '../../shared/base/diagnostics.js';
import { realPath } from '../../shared/base/paths.js';
import { replaceFile } from '../../shared/disk/atomic.js';
import { freshStat, readIfThere } from '../../shared/disk/disk.js';
import type { Build } from '../../shared/output/build.js';
import { shortPath } from '../terminal.js';
import type { Examined } from './listing.js';
import type { Contents } from './shares.js';
import { tileOf } from './tiles.js';

/** A page of ours is known by this start. */
const START =
  '<!doctype html><html lang="en"><meta charset="utf-8"><meta name="generator" content="rulebundle explain">';

const BODY = `<header>
<h1>Bundles</h1>
<fieldset id="measures"><legend>Area</legend></fieldset>
<input id="search" type="search" placeholder="Search files ( / )" aria-label="Search files" autocomplete="off">
</header>
<section id="doubles" aria-label="In a bundle twice" tabindex="0" hidden></section>
<nav id="trail" aria-label="Place"></nav>
<main>
<div id="map" role="group" aria-label="Treemap"></div>
<div id="list"><table><caption id="count" aria-live="polite"></caption><thead></thead><tbody></tbody></table></div>
</main>
<footer><span id="detail"></span><span>Arrows move, Enter opens, Esc goes back</span></footer>
<noscript>This page needs JavaScript.</noscript>`;

/** Gives the real path, unless something is there that would be lost. */
export function checkTarget(typed: string): string {
  const file = realPath(path.resolve(typed));
  const stat = freshStat(file);
  if (/[\\/]$/.test(typed) || (stat && !stat.isFile()))
    throw new Error(`${typed} is not a file. Give --html the name of the page, such as bundles.html.`);
  if (stat?.size && readIfThere(file)?.toString('utf8', 0, START.length) !== START)
    throw new Error(
      `${typed} exists and is not a page that "explain --html" wrote. Choose another name, or delete it.`,
    );
  return file;
}

/** `small` has the bundles minimized, where they are not as built. */
export function writePicture(
  file: string,
  build: Build,
  bundles: readonly Examined[],
  small: readonly Contents[],
): void {
  const output = build.files.find((each) => each.path === file);
  if (output) throw new Error(`${shortPath(file)} is an output of ${output.origin}. Choose another name.`);
  const twins = new Map(small.map((each) => [each.output.spec.stablePath, each]));
  const tiles = bundles.map((bundle) =>
    tileOf(bundle, bundle.output.rule.settings.minimize ? bundle : twins.get(bundle.output.spec.stablePath)),
  );
  const own = (name: string): string => fs.readFileSync(new URL(name, import.meta.url), 'utf8');
  const page = `${START}
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Bundles</title>
<link rel="icon" href="data:,">
<style>${own('picture.css')}</style>
${BODY}
<script id="bundles" type="application/json">${JSON.stringify(tiles).replaceAll('<', String.raw`\u003c`)}</script>
<script>${own('picture.js')}</script>
</html>
`;
  // The build took a while.
  checkTarget(file);
  try {
    replaceFile(file, [Buffer.from(page)]);
  } catch (error) {
    throw new Error(`${shortPath(file)} could not be written: ${messageOf(error)}`, { cause: error });
  }
}
