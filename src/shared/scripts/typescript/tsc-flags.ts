import { parseArgsStringToArgv } from 'string-argv';
import type { ConfigPath } from '../../config/load.js';
import { fail } from '../../base/diagnostics.js';
import type { Reader } from '../../disk/reader.js';
import type { CompilerOptions } from '../../disk/tsconfig.js';

const SHORT: Record<string, string> = {
  t: 'target',
  m: 'module',
  d: 'declaration',
  p: 'project',
  w: 'watch',
  i: 'incremental',
};
const LISTS = ['lib', 'types', 'typeRoots', 'rootDirs'];
const VALUES = [
  'target',
  'module',
  'moduleResolution',
  'project',
  'outDir',
  'outFile',
  'out',
  'declarationDir',
  'rootDir',
  'baseUrl',
  'jsx',
  'jsxFactory',
  'jsxFragmentFactory',
  'jsxImportSource',
  'newLine',
  'charset',
  'locale',
  'mapRoot',
  'sourceRoot',
  'reactNamespace',
  'moduleDetection',
  'importsNotUsedAsValues',
  'ignoreDeprecations',
  'tsBuildInfoFile',
  'maxNodeModuleJsDepth',
];
/** tsc ignores letter case in flags. These are the switches that we read ourselves. */
const SWITCHES = [
  'declaration',
  'strict',
  'alwaysStrict',
  'experimentalDecorators',
  'useDefineForClassFields',
  'verbatimModuleSyntax',
];
const OBSOLETE: Record<string, string> = {
  watch: 'Use "rulebundle run --watch", or the watch mode of your host.',
  outFile: 'The rule\'s "out" and "name" say where the bundle goes.',
  out: 'The rule\'s "out" and "name" say where the bundle goes.',
  sourcemap: 'Source maps are set by options.sourcemap.',
  inlinesourcemap: 'Source maps are set by options.sourcemap.',
  charset: 'Use options.encoding.',
};

export function parseTscFlags(
  reader: Reader,
  { text, at }: ConfigPath,
): { project?: string; options: CompilerOptions } {
  const words = parseArgsStringToArgv(text);
  const options: Record<string, unknown> = {};
  const ignore = (word: string, remedy: string): void =>
    reader.warn({ message: `options.tsc_opts: ${word} has no meaning here and is ignored.`, remedy, ...at() });
  for (let word = words.shift(); word !== undefined; word = words.shift()) {
    const [, flag, attached] = /^--?(\w+)(?:=(.*))?$/s.exec(word) ?? [];
    if (!flag) {
      ignore(word, 'Name entry files in "ts_in".');
      continue;
    }
    const name =
      SHORT[flag] ??
      [...LISTS, ...VALUES, ...SWITCHES].find((known) => known.toLowerCase() === flag.toLowerCase()) ??
      flag;
    let value: unknown;
    if (LISTS.includes(name) || VALUES.includes(name)) {
      const given =
        attached ??
        words.shift() ??
        fail(`options.tsc_opts: ${word} needs a value.`, 'Add the value, or remove the flag.', at());
      value = LISTS.includes(name) ? given.split(',') : given;
    } else value = (attached ?? (/^(?:true|false)$/.test(words[0] ?? '') ? words.shift() : 'true')) !== 'false';
    const remedy = [name, name.toLowerCase()]
      .filter((key) => Object.hasOwn(OBSOLETE, key))
      .map((key) => OBSOLETE[key])[0];
    if (remedy) ignore(word, remedy);
    else options[name] = value;
  }
  const { project, ...rest } = options;
  return { project: typeof project === 'string' ? project : undefined, options: rest };
}
