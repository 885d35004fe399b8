// What each bundle is made of, down to the files of its import chains.
import { Reader } from '../../shared/disk/reader.js';
import type { Assembled } from '../../shared/output/assemble.js';
import type { Build } from '../../shared/output/build.js';
import type { Unit } from '../../shared/pipeline/unit.js';
import { languageOf } from '../../shared/text/comments.js';
import type { Mapped } from '../../shared/text/draft.js';
import { ownMap } from '../../shared/text/own-map.js';
import { readSource } from '../../shared/text/read.js';
import { rulesIn, spansOf } from './spans.js';

/** One file's share of a bundle. */
export interface Share {
  readonly file: string;
  /** As the build saw it, which for another rule's output is not what the disk has. */
  readonly source: Buffer;
  /** What it became. */
  readonly code: string;
  /** In a chain of stylesheets: the rules whose selectors it wrote. */
  readonly rules?: readonly { readonly text: string; readonly line: number }[];
  /** The files of its chain, itself included; or for an output of another rule, the sources of that. */
  readonly parts: readonly Share[];
  readonly isOutput?: boolean;
}

export interface Contents {
  readonly output: Assembled;
  /** One for each of the output's units. */
  readonly shares: readonly Share[];
}

/** `mapped` is the same build with source maps. */
export function contentsOf(build: Build, mapped: Build = build): Contents[] {
  const twins = new Map(mapped.outputs.map((output) => [output.spec.stablePath, output]));
  const made = new Map<string, Share[]>();
  // An output comes after those that it takes.
  return build.outputs.map((output) => {
    const { stablePath } = output.spec;
    const shares = output.units.map((unit, index): Share => {
      const { file, real } = unit.source;
      const twin = twins.get(stablePath)?.units[index];
      const inner = made.get(real);
      return {
        file,
        source: bytesOf(new Reader(unit.task.workspace), file),
        code: piecesOf(unit)
          .map(({ code }) => code)
          .join('\n'),
        parts: inner ?? (twin?.source.file === file ? partsOf(twin) : []),
        isOutput: inner !== undefined,
      };
    });
    made.set(stablePath, shares);
    return { output, shares };
  });
}

function piecesOf({ style, scripts = [] }: Unit): (Mapped & { name?: string })[] {
  return style ? [style] : scripts.map(({ piece }) => piece);
}

/** A dependency may be something that a custom importer made up. */
function bytesOf(reader: Reader, file: string): Buffer {
  return reader.isFile(file) ? reader.bytes(file) : Buffer.alloc(0);
}

function partsOf(unit: Unit): Share[] {
  const { source, dependencies = [], style, task } = unit;
  const pieces = piecesOf(unit);
  if (dependencies.length === 0 || pieces.some(({ code, map }) => code && !map)) return [];
  const reader = new Reader(task.workspace);
  const entry = reader.name(source.file);
  const names = new Set([entry, ...dependencies.filter((name) => name !== reader.name(source.real))]);
  let originals: Map<string, string> | undefined;
  const ownerOf = (name: string): string =>
    names.has(name) ? name : ((originals ??= originalsOf(reader, names)).get(name) ?? entry);

  const parts = new Map(
    Array.from(names, (name): [string, { code: string; rules: { text: string; line: number }[] }] => [
      name,
      { code: '', rules: [] },
    ]),
  );
  for (const piece of pieces) {
    const spans = spansOf(piece, ownerOf(piece.name ?? entry), ownerOf);
    for (const [index, { name, start }] of spans.entries()) {
      const part = parts.get(name);
      if (part) part.code += piece.code.slice(start, spans[index + 1]?.start);
    }
    for (const { text, span } of style ? rulesIn(piece.code, spans) : [])
      parts.get(span.name)?.rules.push({ text, line: span.line });
  }
  return Array.from(parts, ([name, { code, rules }]) => {
    const file = name === entry ? source.file : task.workspace.resolve(name);
    return { file, source: bytesOf(reader, file), code, rules: style && rules, parts: [] };
  });
}

/** A file that comes with a map of its own is named in ours by its originals. This leads back to the file. */
function originalsOf(reader: Reader, names: Iterable<string>): Map<string, string> {
  const originals = new Map<string, string>();
  for (const name of names) {
    const file = reader.workspace.resolve(name);
    if (!bytesOf(reader, file).includes('sourceMappingURL')) continue;
    try {
      for (const original of ownMap(reader, readSource(reader, file, languageOf(file)))?.sources ?? [])
        originals.set(original, name);
    } catch {
      // Only a transform can read it, and then the map that counts is the transform's.
    }
  }
  return originals;
}
