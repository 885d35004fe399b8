import path from 'node:path';
import type { Config, ConfigPath } from '../../config/load.js';
import { TARGETS } from '../../config/schema.js';
import { suggest } from '../../base/suggest.js';
import { fail } from '../../base/diagnostics.js';
import { resolveTyped } from '../../base/paths.js';
import type { Reader } from '../../disk/reader.js';
import { type CompilerOptions, nearestTsconfig, projectOf, readTsconfig, type Tsconfig } from '../../disk/tsconfig.js';
import { parseTscFlags } from './tsc-flags.js';

/** The compiler settings for one entry. */
export interface TypeScriptSettings {
  /** For `tsc_opts`, one that stands in the config's folder. */
  readonly tsconfig?: Tsconfig;
  readonly origin: 'tsconfig' | 'tsc_opts' | 'nearest';
  readonly options: CompilerOptions;
  /** Whether flags have changed what the tsconfig says. */
  readonly isOverridden?: boolean;
  /** In our spelling, such as `es2015`. */
  readonly target?: string;
  /** Set only where the config names the settings: a tsconfig that was merely found causes no files. */
  readonly outDir?: string;
  readonly declarationDir?: string;
  readonly declaration: boolean;
}

/** Reads each tsconfig once per build. */
export class TypeScriptProjects {
  readonly #byFile = new Map<string | undefined, TypeScriptSettings>();
  readonly named?: TypeScriptSettings;

  constructor(
    private readonly reader: Reader,
    private readonly config: Config,
  ) {
    if (config.tsconfig)
      this.named = settingsOf(readTsconfig(reader, namedTsconfig(reader, config.tsconfig)), 'tsconfig');
    else if (config.tscOpts) this.named = fromFlags(reader, config.base, config.tscOpts);
  }

  for(entry: string): TypeScriptSettings {
    const outer =
      this.named ?? this.#at(this.config.host.tsconfig ?? nearestTsconfig(this.reader, path.dirname(entry)), 'nearest');
    const { tsconfig, origin } = outer;
    const read = (file: string): Tsconfig => this.#at(file, origin).tsconfig ?? readTsconfig(this.reader, file);
    const inner = tsconfig?.config.references?.length ? projectOf(this.reader, tsconfig, entry, read) : undefined;
    return inner && inner !== tsconfig ? this.#at(inner.path, origin) : outer;
  }

  #at(file: string | undefined, origin: TypeScriptSettings['origin']): TypeScriptSettings {
    const settings =
      this.#byFile.get(file) ?? settingsOf(file === undefined ? undefined : readTsconfig(this.reader, file), origin);
    this.#byFile.set(file, settings);
    return settings;
  }
}

function namedTsconfig(reader: Reader, { absolute, text, key, at }: ConfigPath): string {
  const file = reader.kind(absolute) === 'folder' ? path.join(absolute, 'tsconfig.json') : absolute;
  return reader.isFile(file)
    ? file
    : fail(`${key}: there is no tsconfig at "${text}".`, 'Correct the path. It starts at the config file.', at());
}

function fromFlags(reader: Reader, base: string, flags: ConfigPath): TypeScriptSettings {
  const { project, options } = parseTscFlags(reader, flags);
  if (!project)
    return settingsOf({ path: path.join(base, 'tsconfig.json'), config: { compilerOptions: options } }, 'tsc_opts');
  const tsconfig = readTsconfig(
    reader,
    namedTsconfig(reader, { ...flags, text: project, absolute: resolveTyped(base, project) }),
  );
  for (const key of ['outDir', 'declarationDir', 'baseUrl'] as const)
    if (options[key]) options[key] = resolveTyped(base, options[key]);
  const settings = settingsOf(
    {
      ...tsconfig,
      config: { ...tsconfig.config, compilerOptions: { ...tsconfig.config.compilerOptions, ...options } },
    },
    'tsconfig',
  );
  return { ...settings, isOverridden: Object.keys(options).length > 0 };
}

const TARGET_ALIASES: Record<string, string> = { es3: 'es5', es6: 'es2015', es7: 'es2016', latest: 'esnext' };

function settingsOf(tsconfig: Tsconfig | undefined, origin: TypeScriptSettings['origin']): TypeScriptSettings {
  const options = tsconfig?.config.compilerOptions ?? {};
  const written = options.target?.toLowerCase();
  const target = written && (TARGET_ALIASES[written] ?? written);
  if (target && !/^es(?:5|20\d\d|next)$/.test(target)) {
    fail(
      `"${options.target}" is not a TypeScript target.`,
      suggest(target, TARGETS),
      origin === 'tsc_opts' ? {} : { file: tsconfig?.path },
    );
  }
  const isNamed = tsconfig !== undefined && origin !== 'nearest';
  const folder = (text: string | undefined): string | undefined =>
    isNamed && text ? resolveTyped(path.dirname(tsconfig.path), text) : undefined;
  return {
    tsconfig,
    origin,
    options,
    target,
    outDir: folder(options.outDir),
    declarationDir: folder(options.declarationDir),
    declaration: isNamed && options.declaration === true,
  };
}

const PASSED_ON = [
  'experimentalDecorators',
  'jsxFactory',
  'jsxFragmentFactory',
  'jsxImportSource',
  'verbatimModuleSyntax',
  'preserveValueImports',
  'importsNotUsedAsValues',
] as const;

/** The options that change the JavaScript which esbuild makes of TypeScript. */
export function emitOptions({ options, target }: TypeScriptSettings): Record<string, unknown> {
  return {
    // With no target, fields are assigned, as they were by default until TypeScript 6.
    useDefineForClassFields:
      options.useDefineForClassFields ?? (target === 'esnext' || Number(target?.slice(2)) >= 2022),
    // No browser runs preserved JSX.
    jsx: options.jsx?.startsWith('react-jsx') ? 'react-jsx' : 'react',
    ...Object.fromEntries(PASSED_ON.map((name) => [name, options[name]])),
  };
}
