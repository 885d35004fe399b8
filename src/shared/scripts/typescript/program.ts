// Namespaces and enums that span files only compile together. So global-script TypeScript is joined,
// compiled as one text, and cut into files again, each of which is then a classic script.
import type { TransformResult } from 'esbuild';
import { locateLine } from '../../base/diagnostics.js';
import type { EsbuildService } from '../../base/esbuild-service.js';
import { codec } from '../../base/libraries.js';
import { countLineBreaks, prependLines } from '../../text/concatenate.js';
import { Draft, throughSources } from '../../text/draft.js';
import { KeptComments } from '../../text/kept-comments.js';
import { readSource, type Source } from '../../text/read.js';
import type { Reader } from '../../disk/reader.js';
import { withInjectionDirectives } from '../angular/marks.js';
import { declarationsOf, namesIn } from '../classic/declarations.js';
import { checked, fromEsbuild, type Locator } from '../esbuild-messages.js';
import { anchorComments, takeBanner } from '../script-comments.js';
import type { Transpiled } from '../script.js';
import { isDeclarationFile, isUseStrict, parse, withoutHashbang } from '../syntax.js';
import { ambientEnums, withoutAmbientEnums } from './ambient-enums.js';
import { mendingEdits, needsTemplatesLowered, type Printed, printed } from './mend.js';
import { variablesIn } from './tree.js';

export interface ProgramSettings {
  readonly files: readonly string[];
  readonly compilerOptions: Record<string, unknown>;
  readonly alwaysStrict: boolean;
  readonly sourcemap: boolean;
  readonly keepLicenses: boolean;
  readonly reserved: readonly string[];
  readonly ngAnnotate: boolean;
}

interface Part {
  readonly source: Source;
  readonly kept: KeptComments;
  readonly text: string;
  /** The line of the joined text that comes before the file's first, from 1. */
  readonly offset: number;
}

/** No source holds this comment by now: all that start with `!` have become placeholders. */
const CUT = '/*!§§*/';

export async function transpileProgram(
  reader: Reader,
  esbuild: EsbuildService,
  settings: ProgramSettings,
): Promise<Transpiled[]> {
  const sources = settings.files.map((name) => readSource(reader, reader.workspace.resolve(name)));
  // Values of ambient enums have to be inlined, so they lead the text as real enums and are cut off again.
  const ambient = sources.map(ambientEnums).join('').replaceAll(/\r?\n/g, '\n');
  let offset = countLineBreaks(ambient) + 1;
  const parts = sources
    .filter(({ file }) => !isDeclarationFile(file))
    .map((source): Part => {
      const kept = new KeptComments(settings.keepLicenses);
      const marked = settings.ngAnnotate
        ? withInjectionDirectives(source.file, source.text, source.language)
        : source.text;
      const text = anchorComments(
        source.file,
        takeBanner(kept.protect(withoutHashbang(marked), source.language)).text,
        source.language,
      );
      const part = { source, kept, text: withoutAmbientEnums(source, text), offset: offset + 1 };
      offset += countLineBreaks(text) + 2;
      return part;
    });
  const joined = `;${CUT}${ambient}\n${parts.map(({ text }) => `;${CUT}\n${text}\n`).join('')}`;

  const locator: Locator = (_, line, column) => {
    const part = parts.findLast((each) => each.offset < line);
    return part ? locateLine(part.source.file, part.source.text, line - part.offset, column) : {};
  };
  const transform = (lowersTemplates: boolean): Promise<TransformResult> =>
    checked(
      esbuild.transform(joined, {
        loader: sources.some(({ language }) => language === 'tsx') ? 'tsx' : 'ts',
        tsconfigRaw: { compilerOptions: settings.compilerOptions },
        // No browser has decorators yet.
        supported: { decorators: false, 'inline-script': false, ...(lowersTemplates && { 'template-literal': false }) },
        legalComments: 'inline',
        // ASCII means the same on a page of any encoding.
        charset: 'ascii',
        sourcemap: settings.sourcemap,
        sourcesContent: false,
        logLevel: 'silent',
      }),
      (message) => fromEsbuild(message, locator),
    );
  let result = await transform(false);
  if (needsTemplatesLowered(printed(result.code), sources)) result = await transform(true);

  const [prelude = '', ambientCode = '', ...segments] = cut(printed(result.code));
  const helpers = namesIn(declarationsOf(parse('helpers.js', prelude).program));
  const map: { mappings: string; names: string[] } | undefined = settings.sourcemap
    ? JSON.parse(result.map)
    : undefined;
  const lines = map && codec().decode(map.mappings);
  let line = countLineBreaks(prelude + ambientCode) + 1;
  return parts.map(({ source, kept, offset: start }, index): Transpiled => {
    const code = segments[index] ?? '';
    const from = line + 1;
    line = from + countLineBreaks(code);
    const own = lines
      ?.slice(from, line)
      .map((row) => row.filter((segment) => segment.length > 1 && (segment[2] ?? 0) >= start));
    for (const segment of own?.flat() ?? []) if (segment.length !== 1) segment[2] -= start;
    const mapped = {
      code,
      map: own && map && throughSources(reader, { mappings: codec().encode(own), names: map.names }, [source]),
    };
    const output = printed(code);
    const needsHelpers =
      helpers.some((name) => code.includes(name)) &&
      variablesIn(output.parsed().program).some(({ name }) => helpers.includes(name));
    const isStrict = (): boolean => code.includes('use strict') && output.parsed().program.body.some(isUseStrict);
    // Helpers go first, and would push the file's own directive out of its place.
    const addsDirective = needsHelpers ? settings.alwaysStrict || isStrict() : settings.alwaysStrict && !isStrict();
    const whole = prependLines(
      (addsDirective ? '"use strict";\n' : '') + (needsHelpers ? prelude : ''),
      Draft.from(mapped)
        .edit(mendingEdits(output, [source], settings.reserved))
        .finish(),
    );
    return { name: source.name, helpers: needsHelpers ? helpers : [], ...kept.restore(Draft.from(whole), 'written') };
  });
}

/** The texts between the cuts. Each cut has a line of its own. */
function cut({ code, parsed }: Printed): string[] {
  const cuts = parsed().comments.filter(({ start, end }) => code.slice(start, end) === CUT);
  const starts = [0, ...cuts.map(({ end }) => end + 1)];
  return starts.map((start, index) => code.slice(start, cuts[index]?.start));
}
