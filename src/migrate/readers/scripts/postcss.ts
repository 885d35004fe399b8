// The command lines of PostCSS and Autoprefixer.
import { isRecord, isString } from '../../../shared/base/guards.js';
import type { Call, Step } from '../../description.js';
import { isCall, recordOf } from '../../plugins/arguments.js';
import { below, isFile, listOf, step, textOf, when } from '../files.js';
import { type Context, doubt, filesOf, flagsOf, type Program } from './job.js';
import { exportOf } from './literal.js';

export const isSheet = (word: string): boolean => /\.(?:p?css|s[ac]ss|sss)$|\*/.test(word) && !word.includes('=');

export function prefixing(browsers: string | undefined): Step {
  return step('autoprefixer', browsers ? { overrideBrowserslist: browsers.split(/\s*,\s*/) } : {});
}

/**
 * The plugins of a config, if rulebundle would not find it, or needs no package for them. Else the config itself is used.
 */
function pluginsIn(context: Context, config = '.'): Call[] | undefined {
  const { project, command } = context;
  const named = below(command.cwd, config);
  const names = ['postcss.config.js', 'postcss.config.cjs', 'postcss.config.mjs', '.postcssrc.js', '.postcssrc.json'];
  const file = isFile(project, named)
    ? named
    : names.map((name) => below(named, name)).find((each) => isFile(project, each));
  if (!file) return undefined;
  const { plugins, use, parser, syntax } = recordOf(exportOf(project, file));
  const given = isRecord(plugins)
    ? Object.entries(plugins).flatMap(([$call, options]) => (options === false ? [] : { $call, args: [options] }))
    : listOf(plugins ?? use).map((each) => (isString(each) ? { $call: each, args: [] } : each));
  const calls = given.filter(isCall);
  if (names.includes(file)) {
    const isBuiltIn = given.every((each) => isCall(each) && /^(?:autoprefixer|cssnano)$/.test(each.$call));
    const isCertain =
      calls.length > 0 &&
      !parser &&
      !syntax &&
      !JSON.stringify(given).includes('null') &&
      !textOf(project, file).includes('.push');
    return isBuiltIn && isCertain ? calls : undefined;
  }
  doubt(context, `PostCSS takes its plugins from ${file}, which was read but not run. Check them against the config.`);
  return calls;
}

export const postcss: Program = (context) => {
  const flags = flagsOf(
    context,
    'o output d dir base ext c config env b browsers autoprefixer.browsers parser syntax stringifier',
  );
  const { args } = context.command;
  const isInput = (word: string): boolean => isSheet(word) || (word.includes('/') && !word.startsWith('@'));
  const used = args.some((arg) => /^(?:-u|--use)$/.test(arg)) ? flags.words.filter((word) => !isInput(word)) : [];
  const browsers = flags.get('b', 'browsers', 'autoprefixer.browsers');
  const calls = [...used, ...flags.all('u', 'use')].map(($call): Call => ({
    $call,
    args: $call === 'autoprefixer' ? (prefixing(browsers).args ?? []) : [],
  }));
  const config = flags.get('c', 'config');
  const plugins = calls.length > 0 ? calls : pluginsIn(context, config);
  const [folder, extension] = [flags.get('d', 'dir'), flags.get('ext')];
  const steps = [
    plugins ? step('postcss', plugins) : step('postcss'),
    ...when(flags.has('m', 'map'), step('sourcemaps')),
    ...when(folder && !flags.has('base'), step('flatten')),
    ...when(extension, step('rename', { extname: extension?.replace(/^\.?/, '.') })),
  ];
  const sources = filesOf(
    context,
    flags.words.filter((word) => !used.includes(word)),
    '**/*.css',
  );
  return [
    {
      sources,
      steps,
      folder,
      file: flags.get('o', 'output'),
      base: flags.get('base'),
      inPlace: flags.has('r', 'replace'),
    },
  ];
};

export const autoprefixer: Program = (context) => {
  const flags = flagsOf(context, 'b browsers o output d dir');
  const [file, folder] = [flags.get('o', 'output'), flags.get('d', 'dir')];
  const inPlace = !file && !folder && flags.words.length > 0;
  return [{ sources: flags.words, steps: [prefixing(flags.get('b', 'browsers'))], file, folder, inPlace }];
};
