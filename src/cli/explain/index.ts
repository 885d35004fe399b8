import { Bundler } from '../../shared/bundler.js';
import type { Invocation } from '../arguments.js';
import { printDiagnostics } from '../report.js';
import { print, shortPath } from '../terminal.js';
import { findDoubles } from './doubles.js';
import { listingOf, printListing } from './listing.js';
import { checkTarget, writePicture } from './picture.js';
import { contentsOf } from './shares.js';
import { minimized, withMaps } from './variants.js';
import { explainFile, locateTyped } from './verdict.js';

/** Builds in memory, and tells what came of it. */
export async function explain({ options, operand, html, json, quiet }: Invocation): Promise<number> {
  const target = html === undefined ? undefined : checkTarget(html);
  const bundler = new Bundler(options);
  const build = await bundler.build();
  await bundler.dispose();
  const { errors } = build;
  const status = errors.length > 0 ? 1 : 0;

  if (operand !== undefined) {
    const asked = locateTyped(build, operand);
    if (!json) printDiagnostics({ errors, warnings: build.warnings.filter(({ file }) => file === asked.real) }, quiet);
    const { text, ...details } = explainFile(build, asked);
    print(json ? JSON.stringify({ ...details, warnings: build.warnings, errors }) : text);
    return status;
  }

  const [mapped, small] = await Promise.all([withMaps(build, options), target ? minimized(build, options) : undefined]);
  const warnings = [...build.warnings, ...mapped.warnings, ...(small?.warnings ?? [])];
  if (!json) printDiagnostics({ errors, warnings }, quiet);
  const bundles = contentsOf(build, mapped.build).map((bundle) => ({ ...bundle, doubles: findDoubles(bundle) }));
  const page = status === 0 ? target : undefined;
  if (page) writePicture(page, build, bundles, small?.build ? contentsOf(small.build, small.build) : []);
  const listing = await listingOf(build, bundles);
  if (json) print(JSON.stringify({ ...listing, html: page && shortPath(page), warnings, errors }));
  else if (!target || !quiet) printListing(listing, page);
  return status;
}
