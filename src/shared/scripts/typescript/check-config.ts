// Writes down, for the project's own TypeScript, what to check. Options that it would refuse are translated.
import path from 'node:path';
import { ancestors, inPackage, toPosix } from '../../base/paths.js';
import { findPackage } from '../../disk/packages.js';
import type { Reader } from '../../disk/reader.js';
import type { TypeScriptSettings } from './settings.js';

/** Options about what tsc writes, which we decide. */
const EMIT =
  /^(?:out|outFile|outDir|rootDir|declaration\w*|emit(?:DeclarationOnly|BOM)|noEmit\w*|(?:inline)?[sS]ource(?:Map|Root|s)|mapRoot|composite|incremental|tsBuildInfoFile|watch|pretty|list\w+|explainFiles|diagnostics|extendedDiagnostics|traceResolution|charset|importHelpers|baseUrl)$/;

export interface CheckRequest {
  readonly settings: TypeScriptSettings;
  readonly entries: readonly string[];
  readonly major: number;
  /** The folder for `.d.ts` files, if they are wanted. */
  readonly declarationDir?: string;
  /** Options that this TypeScript has refused. */
  readonly refused: ReadonlySet<string>;
}

export function checkConfig(
  reader: Reader,
  { settings, entries, major, declarationDir, refused }: CheckRequest,
): object {
  const { tsconfig, options, target, origin } = settings;
  const folder = tsconfig ? path.dirname(tsconfig.path) : reader.workspace.base;
  const absolute = (text: string, from = folder): string => toPosix(path.resolve(from, text));
  const own: Record<string, unknown> = Object.fromEntries(Object.entries(options).filter(([key]) => !EMIT.test(key)));

  // The config stands in a temporary folder, so every path is absolute and the usual places are spelled out.
  const packageFolders = ancestors(folder)
    .map((each) => path.join(each, 'node_modules'))
    .filter((each) => reader.kind(each) === 'folder');
  const typeRoots =
    options.typeRoots?.map((each) => absolute(each)) ?? packageFolders.map((each) => absolute('@types', each));
  const isInstalled = (name: string): boolean =>
    typeRoots.some((root) => reader.kind(path.join(root, name)) === 'folder') ||
    findPackage(reader, name.split('/', name.startsWith('@') ? 2 : 1).join('/'), folder) !== undefined;
  const types = options.types?.filter((name) => name === '*' || isInstalled(name));
  const pathsBase =
    tsconfig?.pathsBase ?? (options.baseUrl === undefined ? folder : path.resolve(folder, options.baseUrl));
  const paths = Object.entries(options.paths ?? {}).map(
    ([key, targets]) => [key, targets.map((each) => absolute(each, pathsBase))] as const,
  );
  Object.assign(own, {
    types,
    typeRoots:
      types?.length && !types.includes('*')
        ? [...typeRoots, ...packageFolders.map((each) => absolute(each))]
        : typeRoots,
    rootDirs: options.rootDirs?.map((each) => absolute(each)),
    paths: Object.fromEntries([
      ...(options.baseUrl === undefined ? [] : [['*', [absolute('*', pathsBase)]] as const]),
      ...paths,
    ]),
    skipLibCheck: options.skipLibCheck ?? true,
    ...(declarationDir
      ? { declaration: true, emitDeclarationOnly: true, outDir: declarationDir, rootDir: path.parse(folder).root }
      : { noEmit: true }),
  });

  if (!target) Object.assign(own, { target: 'esnext' });
  else if (target === 'es5' && major > 5) Object.assign(own, { target: 'es2015' });
  // Imports are resolved as a bundler does, whatever the module format of tsc's own output was.
  if (
    !/^node(?:1[6-9]|2\d|next)$/i.test(options.module ?? '') &&
    (major > 5 || !options.module || !/^commonjs$/i.test(options.module))
  ) {
    Object.assign(own, { module: major > 5 ? 'preserve' : 'esnext', moduleResolution: 'bundler' });
  }
  if (!options.module || major > 5) own.resolveJsonModule ??= true;
  // These defaults of TypeScript 6 would fail projects that were written before it.
  if (major > 5) {
    own.strict ??= false;
    own.noUncheckedSideEffectImports ??= false;
    own.types ??= ['*'];
  }
  for (const key of refused) delete own[key];

  const { files = [], include, exclude } = tsconfig?.config ?? {};
  const everything = origin !== 'tsc_opts' && tsconfig && !tsconfig.config.files ? ['**/*'] : [];
  const written = [options.outDir, options.declarationDir].flatMap((each) => each ?? []);
  return {
    compilerOptions: own,
    files: [
      ...new Set([...entries.filter((file) => !inPackage(reader.name(file))), ...files].map((file) => absolute(file))),
    ],
    include: (include ?? everything).map((each) => absolute(each)),
    exclude: [...(exclude ?? ['node_modules', 'bower_components', 'jspm_packages']), ...written].map((each) =>
      absolute(each),
    ),
  };
}
