// Lets esbuild rewrite the values of a minimized sheet.
import type { SourceMapLine } from '@jridgewell/sourcemap-codec';
import type { EsbuildService } from '../base/esbuild-service.js';
import { codec } from '../base/libraries.js';
import { step } from '../cache/way.js';
import { isAscii } from '../text/ascii.js';
import { countLineBreaks } from '../text/concatenate.js';
import type { StepMap } from '../text/draft.js';
import { positionsIn } from './printer.js';
import type { StyleStep } from './sheet.js';
import { type Statement, Structure } from './structure.js';

/** Neighbouring top-level rules that are all compressed, or all spared. */
interface Run {
  readonly start: number;
  end: number;
  readonly isSpared: boolean;
}

interface Part {
  readonly code: string;
  /** From the start of the run. */
  readonly lines: SourceMapLine[];
}

export const compress: StyleStep = step(
  (settings) => settings.minimize && settings.compress,
  async (style, _, __, { esbuild }) => {
    const { draft } = style;
    const runs = runsOf(new Structure(draft.code));
    const parts = await Promise.all(
      runs.map(({ start, end, isSpared }) => {
        const code = draft.code.slice(start, end);
        return isSpared ? Promise.resolve(spare(code, draft.wantsMap)) : rewrite(esbuild, code, draft.wantsMap);
      }),
    );
    const map = draft.wantsMap ? joinMaps(draft.code, runs, parts) : undefined;
    return { ...style, draft: draft.next(parts.map(({ code }) => code).join('\n'), map) };
  },
);

function runsOf(css: Structure): Run[] {
  const runs: Run[] = [];
  const extend = (end: number, isSpared: boolean): void => {
    const last = runs.at(-1);
    if (last?.isSpared === isSpared) last.end = end;
    else if (end > (last?.end ?? 0)) runs.push({ start: last?.end ?? 0, end, isSpared });
  };
  for (const rule of css.statements) if (!rule.parent) extend(css.start(rule.last + 1), isFragile(css, rule));
  extend(css.text.length, runs.at(-1)?.isSpared ?? true);
  return runs;
}

/** esbuild drops comments inside a rule, and respells `\0` and `\9`, which old browsers know by their spelling. */
function isFragile(css: Structure, { first, last }: Statement): boolean {
  for (let index = first; index <= last; index++) {
    const type = css.type(index);
    if (type === 'comment') return true;
    if (type === 'string-token' || !css.raw(index).includes('\\')) continue;
    // The tokenizer reads `\0` as the replacement character.
    const raw = css.raw(index);
    const name = new Structure(`a${raw.slice(raw.indexOf('\\'))}`).value(0);
    if (name.includes('\t') || name.includes('\uFFFD')) return true;
  }
  return false;
}

function spare(code: string, wantsMap: boolean): Part {
  if (!wantsMap) return { code, lines: [] };
  const css = new Structure(code);
  const position = positionsIn(code);
  const lines: SourceMapLine[] = [];
  for (const { first } of css.statements) {
    const [line, column] = position(css.start(first));
    (lines[line] ??= []).push([column, 0, line, column]);
  }
  return { code, lines };
}

async function rewrite(esbuild: EsbuildService, text: string, sourcemap: boolean): Promise<Part> {
  const { code, map } = await esbuild.transform(text, {
    loader: 'css',
    minifyWhitespace: true,
    minifySyntax: true,
    // Shorter spellings that older browsers do not read.
    supported: { 'hex-rgba': false, 'inset-property': false, 'gradient-double-position': false },
    charset: isAscii(text) ? 'ascii' : 'utf8',
    legalComments: 'inline',
    sourcemap,
    sourcesContent: false,
    logLevel: 'silent',
  });
  const parsed: StepMap | undefined = map ? JSON.parse(map) : undefined;
  return { code: code.trimEnd(), lines: parsed ? codec().decode(parsed.mappings) : [] };
}

function joinMaps(text: string, runs: readonly Run[], parts: readonly Part[]): StepMap {
  const position = positionsIn(text);
  const joined = parts.flatMap(({ code, lines }, index) => {
    const [top, left] = position(runs[index]?.start ?? 0);
    return Array.from({ length: countLineBreaks(code) + 1 }, (_, row): SourceMapLine =>
      (lines[row] ?? []).map(([at, , line = 0, column = 0]) => [at, 0, top + line, line ? column : left + column]),
    );
  });
  return { mappings: codec().encode(joined), names: [] };
}
