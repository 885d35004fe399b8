// What `explain` says of a whole build, as data and as text.
import type { Build } from '../../shared/output/build.js';
import type { OutputFile } from '../../shared/output/bundle.js';
import { gzipSize } from '../gzip.js';
import { count } from '../report.js';
import { formatSize } from '../size.js';
import { paint, print, printable, shortPath, table } from '../terminal.js';
import type { Double } from './double.js';
import type { Contents, Share } from './shares.js';

export interface Examined extends Contents {
  readonly doubles: readonly Double[];
}

interface Sized {
  readonly file: string;
  readonly bytes: number;
}

interface ListedPart extends Sized {
  readonly raw: number;
  readonly parts?: readonly ListedPart[];
}

interface Made extends Sized {
  readonly rule: string;
}

interface ListedOutput extends Made {
  readonly gzip: number;
  readonly sources: readonly (ListedPart & { readonly gzip: number; readonly imports: number })[];
  readonly duplicates: readonly Double[];
}

export interface Listing {
  readonly outputs: readonly ListedOutput[];
  readonly copies: readonly Made[];
  readonly pages: readonly Made[];
}

export async function listingOf({ files }: Build, bundles: readonly Examined[]): Promise<Listing> {
  const made = (wanted: OutputFile['role']): Made[] =>
    files
      .filter(({ role }) => role === wanted)
      .map(({ path, origin, contents }) => ({ file: shortPath(path), rule: origin, bytes: contents.length }));
  return { outputs: await Promise.all(bundles.map(listOutput)), copies: made('copy'), pages: made('page') };
}

async function listOutput({ output, shares, doubles }: Examined): Promise<ListedOutput> {
  const [bundle] = output.files;
  const sources = shares.map(async (share, index) => ({
    ...listPart(share),
    gzip: await gzipSize(Buffer.from(share.code)),
    imports: output.units[index]?.dependencies?.length ?? 0,
  }));
  return {
    file: shortPath(bundle?.path ?? output.spec.stablePath),
    rule: output.spec.origin,
    bytes: output.manifest.bytes,
    gzip: bundle ? await gzipSize(bundle.contents) : 0,
    sources: await Promise.all(sources),
    duplicates: doubles.map((double) => ({ ...double, files: double.files.map(shortPath) })),
  };
}

function listPart({ file, source, code, parts }: Share): ListedPart {
  const own = { file: shortPath(file), raw: source.length, bytes: Buffer.byteLength(code) };
  return parts.length > 0 ? { ...own, parts: parts.map(listPart) } : own;
}

export function printListing({ outputs, copies, pages }: Listing, picture: string | undefined): void {
  for (const { file, rule, bytes, gzip, sources, duplicates } of outputs) {
    const rows = sources.map((each, index) => [
      `  ${index + 1}. ${each.file}${each.imports > 0 ? ` (+${count(each.imports, 'import')})` : ''}`,
      ...[each.raw, each.bytes, each.gzip].map(formatSize),
    ]);
    const notes = duplicates.map(({ message, bytes: wasted }) =>
      paint(process.stdout, 'yellow', printable(`  In it twice, about ${formatSize(wasted)}: ${message}`)),
    );
    printTable(
      [
        [`${file}, from ${printable(rule)}`, 'source', 'output', 'gzip'],
        ...(picture ? [] : rows),
        ['  total', '', formatSize(bytes), formatSize(gzip)],
      ],
      notes,
    );
  }
  for (const [title, files] of Object.entries(picture ? {} : { Copies: copies, Pages: pages }))
    if (files.length > 0)
      printTable([
        [title, 'output'],
        ...files.map(({ file, rule, bytes }) => [`  ${file}, from ${printable(rule)}`, formatSize(bytes)]),
      ]);
  if (picture) print(`Wrote ${shortPath(picture)}.`);
}

function printTable(rows: readonly (readonly string[])[], notes: readonly string[] = []): void {
  const [header = '', ...lines] = table(rows);
  print(`${[paint(process.stdout, 'green', header), ...lines, ...notes].join('\n')}\n`);
}
