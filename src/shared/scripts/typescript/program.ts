// Namespaces and enums that span files only compile together. So global-script TypeScript is joined,
// compiled as one text, and cut into files again, each of which is then a classic script.
import { locateLine } from '../../base/diagnostics.js';
import type { EsbuildService } from '../../base/esbuild-service.js';
import { codec } from '../../base/libraries.js';
import { countLineBreaks, prependLines } from '../../text/concatenate.js';
import { isAscii } from '../../text/ascii.js';
import { Draft, throughSources } from '../../text/draft.js';
import { KeptComments } from '../../text/kept-comments.js';
import { readSource, type Source } from '../../text/read.js';
import type { Reader } from '../../disk/reader.js';
import { analyze, namesIn } from '../classic/declarations.js';
import { checked, fromEsbuild, type Locator } from '../esbuild-messages.js';
import { anchorComments, takeBanner } from '../script-comments.js';
import type { Transpiled } from '../script.js';
import { isDeclarationFile, withoutHashbang } from '../syntax.js';
import { ambientEnums, withoutAmbientEnums } from './ambient-enums.js';

export interface ProgramSettings {
  readonly files: readonly string[];
  readonly compilerOptions: Record<string, unknown>;
  readonly alwaysStrict: boolean;
  readonly sourcemap: boolean;
  readonly keepLicenses: boolean;
}

interface Part {
  readonly source: Source;
  readonly kept: KeptComments;
  readonly text: string;
  /** The line of the joined text that comes before the file's first, from 1. */
  readonly offset: number;
}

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
      const text = anchorComments(
        source.file,
        takeBanner(kept.protect(withoutHashbang(source.text), source.language)).text,
        source.language,
      );
      const part = { source, kept, text: withoutAmbientEnums(source, text), offset: offset + 1 };
      offset += countLineBreaks(text) + 2;
      return part;
    });
  const joined = `;${CUT}${ambient}\n${parts.map(({ text }) => `;${CUT}\n${text}\n`).join('')}`;

  const locator: Locator = (_, line, column) => {
    const part = parts.findLast((each) => each.offset < line);
    return part ? locateLine(part.source.file, part.source.original, line - part.offset, column) : {};
  };
  const result = await checked(
    esbuild.transform(joined, {
      loader: sources.some(({ language }) => language === 'tsx') ? 'tsx' : 'ts',
      tsconfigRaw: { compilerOptions: settings.compilerOptions },
      // No browser has these yet.
      supported: { decorators: false },
      legalComments: 'inline',
      charset: isAscii(sources.map(({ text }) => text).join('')) ? 'ascii' : 'utf8',
      sourcemap: settings.sourcemap,
      sourcesContent: false,
      logLevel: 'silent',
    }),
    (message) => fromEsbuild(message, locator),
  );

  const [prelude = '', ambientCode = '', ...segments] = result.code.split(`${CUT}\n`);
  const helpers = namesIn(analyze('helpers.js', prelude) ?? { strict: false, vars: [], functions: [], lexicals: [] });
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
    const needsHelpers = helpers.some((name) => code.includes(name));
    const strict =
      settings.alwaysStrict || (needsHelpers && analyze(source.file, code)?.strict) ? '"use strict";\n' : '';
    const whole = prependLines(
      (code.startsWith(strict) && !needsHelpers ? '' : strict) + (needsHelpers ? prelude : ''),
      mapped,
    );
    return { name: source.name, helpers: needsHelpers ? helpers : [], ...kept.restore(Draft.from(whole), 'written') };
  });
}
