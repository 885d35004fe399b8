import type MagicString from 'magic-string';
import { isString } from '../base/guards.js';
import { magicString, remapping } from '../base/libraries.js';
import { applyEdits, type Edit } from './comments.js';
import { moveMappings } from './mappings.js';
import { ownMap } from './own-map.js';
import { numberedMap, type PieceMap, throughMaps } from './piece-map.js';
import type { Source } from './read.js';
import type { Reader } from '../disk/reader.js';

export type { PieceMap };

export interface Mapped {
  readonly code: string;
  readonly map?: PieceMap;
}

/** The map of one transformation, from its output to its input. */
export type StepMap = Pick<PieceMap, 'mappings' | 'names'>;

/** Code on its way through transformations. Their maps are composed once, at the end, and only if maps are on. */
export class Draft {
  private constructor(
    readonly code: string,
    /** Leads from the text before the first step to the original files. */
    private readonly origin: PieceMap | Original | undefined,
    private readonly steps: readonly StepMap[] = [],
  ) {}

  static from({ code, map }: Mapped): Draft {
    return new Draft(code, map);
  }

  /** `text` must have the source's lines in their places. */
  static ofSource(reader: Reader, source: Source, wantMap: boolean, text = source.text): Draft {
    return new Draft(
      text,
      wantMap ? (ownMap(reader, source) ?? { name: source.name, content: source.text }) : undefined,
    );
  }

  get wantsMap(): boolean {
    return this.origin !== undefined;
  }

  /** The result of a tool that was given this draft's code. */
  next(code: string, map: StepMap | string | undefined): Draft {
    const step: StepMap | undefined = map && this.origin ? (isString(map) ? JSON.parse(map) : map) : undefined;
    return new Draft(code, this.origin, step ? [step, ...this.steps] : this.steps);
  }

  /** For changes that move no line, and columns too little to matter. */
  withCode(code: string): Draft {
    return this.next(code, undefined);
  }

  rewrite(change: (text: MagicString) => void): Draft {
    const text = new (magicString().default)(this.code);
    change(text);
    return this.next(text.toString(), this.origin && text.generateMap({ hires: 'boundary' }));
  }

  edit(edits: readonly Edit[]): Draft {
    if (edits.length === 0) return this;
    if (!this.origin) return this.withCode(applyEdits(this.code, edits));
    return this.rewrite((text) => {
      for (const edit of edits) if (edit.start < edit.end) text.update(edit.start, edit.end, edit.text);
      for (const edit of edits) if (edit.start === edit.end) text.appendLeft(edit.start, edit.text);
    });
  }

  /** Finishes with edits, given in order, that need no mappings of their own. */
  finishWith(edits: readonly Edit[]): Mapped {
    // A map with one mapping for each line would lose whatever an edit moves to another line.
    if (edits.length === 0 || this.steps.length === 0) return this.edit(edits).finish();
    const { code, map } = this.finish();
    return { code: applyEdits(code, edits), map: map && { ...map, mappings: moveMappings(map.mappings, code, edits) } };
  }

  finish(): Mapped {
    const { code, origin, steps } = this;
    if (!origin) return { code };
    if ('mappings' in origin) return { code, map: compose([...steps, origin], origin) };
    const files = { sources: [origin.name], sourcesContent: [origin.content] };
    if (steps.length > 0) return { code, map: compose(steps, files) };
    return { code, map: { ...files, names: [], mappings: `AAAA${';AACA'.repeat(code.split('\n').length - 1)}` } };
  }
}

interface Original {
  readonly name: string;
  readonly content: string;
}

type MapFiles = Pick<PieceMap, 'sources' | 'sourcesContent'>;

/** Composes maps, the latest first. */
function compose(chain: readonly StepMap[], files: MapFiles): PieceMap {
  const [first] = chain;
  if (first && chain.length === 1)
    return {
      mappings: first.mappings,
      names: first.names,
      sources: files.sources,
      sourcesContent: files.sourcesContent,
    };
  const numbered = chain.map((step, index) =>
    numberedMap(step, index === chain.length - 1 ? files.sources.map((_, number) => String(number)) : ['step']),
  );
  const { mappings, names, sources } = remapping()(numbered, () => null, true);
  return {
    mappings: isString(mappings) ? mappings : '',
    names,
    sources: sources.map((number) => files.sources[Number(number)] ?? ''),
    sourcesContent: sources.map((number) => files.sourcesContent[Number(number)] ?? null),
  };
}

/** Finishes the map of a compiler that read many sources, following the own map of each. */
export function throughSources(reader: Reader, map: StepMap, sources: readonly (Source | Original)[]): PieceMap {
  const own = sources.map((source) => ('file' in source ? ownMap(reader, source) : undefined));
  const names = sources.map(({ name }) => name);
  const contents = sources.map((source) => ('file' in source ? source.text : source.content));
  return throughMaps({ mappings: map.mappings, names: map.names, sources: names, sourcesContent: contents }, own);
}
