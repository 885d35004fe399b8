// The rows for stylesheets that have more to them than a line.
import { toArray } from '../../shared/base/guards.js';
import type { Project } from '../project.js';
import {
  foldersIn,
  isCall,
  isPlain,
  majorOf,
  optionsIn,
  rangeOf,
  recordOf,
  shortName,
  textOf,
  textsIn,
} from './arguments.js';
import { type Effect, type Row, SHEETS } from './effect.js';
import { GRID } from './generated.js';
import { sassGems } from './sass-gems.js';

export const sass: Row = (args, project, { plugin }) => {
  const options = optionsIn(args);
  const folders = foldersIn(project, [options.includePaths, options.loadPaths, options.loadPath, options.importPath]);
  const prelude = textOf(options.additionalData ?? options.prependData);
  const own = { ...(folders.length > 0 && { load_paths: [...new Set(folders)] }), ...(prelude && { prelude }) };
  const code = ['importer', 'importers', 'functions'].filter(
    (key) => options[key] && !/tilde|glob|once|package|magic/i.test(JSON.stringify(options[key])),
  );
  const isRuby =
    /compass|ruby-sass/.test(plugin) || (plugin === 'grunt-sass' && !!rangeOf(project, 'grunt-contrib-sass'));
  const compiling: Effect = {
    on: ['.scss', '.sass', '.css'],
    to: '.css',
    keys: {
      ...(Object.keys(own).length > 0 && { sass: own }),
      ...((options.outputStyle ?? options.style) === 'compressed' && { minimize: true }),
    },
    skipped: code.length > 0 ? `its "${code.join('" and "')}" must become a module in "sass"` : undefined,
  };
  return isRuby ? [compiling, { on: SHEETS, ...sassGems(project) }] : compiling;
};

export const less: Row = (args, project) => {
  const options = optionsIn(args);
  const folders = foldersIn(project, options.paths);
  const variables = Object.entries({ ...recordOf(options.globalVars), ...recordOf(options.modifyVars) });
  const version =
    majorOf(project, 'less') ??
    ((majorOf(project, 'gulp-less') ?? 0) > 4 || (majorOf(project, 'grunt-contrib-less') ?? 0) > 2 ? 4 : 3);
  const isStrict = options.strictMath === true || options.strictMath === 'on';
  const own = {
    ...(folders.length > 0 && { load_paths: folders }),
    ...(variables.length > 0 && {
      variables: Object.fromEntries(variables.map(([name, value]) => [name.replace(/^@/, ''), String(value)])),
    }),
    // Less 4 changed what a slash means.
    ...(isStrict
      ? { math: 'parens' as const }
      : (version < 4 || options.math === 'always') && { math: 'always' as const }),
    ...(options.javascriptEnabled === true && { javascript: true }),
  };
  const isSmall = [options.compress, options.cleancss, options.yuicompress].includes(true);
  return [
    {
      on: ['.less'],
      to: '.css',
      needs: ['less'],
      keys: { ...(Object.keys(own).length > 0 && { less: own }), ...(isSmall && { minimize: true }) },
    },
    ...toArray(options.plugins ?? []).map((plugin) => postcssPlugin(plugin, project, 'a Less plugin')),
  ];
};

export const autoprefixer: Row = (args) => prefixes(args);

function prefixes(args: readonly unknown[]): Effect {
  const { overrideBrowserslist, browsers, grid } = optionsIn(args);
  const queries = textsIn(overrideBrowserslist ?? browsers ?? args).flatMap((query) =>
    query.split(',').flatMap((each) => each.trim() || []),
  );
  const keys = { autoprefix: queries.length > 0 ? queries : true };
  if (!grid) return { on: SHEETS, keys };
  const plugins = { [`./${GRID.file}`]: { grid: grid === 'autoplace' ? grid : 'no-autoplace' } };
  return { on: SHEETS, keys: { ...keys, postcss: plugins }, modules: { [GRID.file]: GRID.code } };
}

/** It prefixes and minimizes unless it is told not to. */
export const pleeease: Row = (args) => {
  const options = optionsIn(args);
  const { minifier, autoprefixer: prefixing } = {
    ...options,
    ...recordOf(options.fallbacks),
    ...recordOf(options.optimizers),
  };
  return [
    prefixing === false ? {} : prefixes([prefixing ?? options]),
    minifier === false ? {} : { on: SHEETS, keys: { minimize: true } },
    { on: SHEETS, skipped: 'its fallbacks for rem, opacity and filters are no longer added' },
  ];
};

export const postcss: Row = (args, project) => {
  const options = optionsIn(args);
  const plugins = args.find(Array.isArray) ?? options.processors ?? options.plugins ?? options.use;
  if (!Array.isArray(plugins)) return postcssConfig(project);
  return plugins
    .flat()
    .filter(Boolean)
    .map((plugin) => postcssPlugin(plugin, project, 'a PostCSS plugin'));
};

const CONFIGS = /^(?:\.postcssrc(?:\.\w+)?|postcss\.config\.\w+)$/;

/** Without plugins of its own, PostCSS takes the project's config. */
function postcssConfig({ reader, root, packageJson }: Project): Effect {
  const hasConfig = packageJson.postcss !== undefined || reader.list(root).some(({ name }) => CONFIGS.test(name));
  return hasConfig ? { on: SHEETS, keys: { postcss: true } } : {};
}

export function postcssPlugin(plugin: unknown, project: Project, what: string): Effect {
  const { $call: name, args } = isCall(plugin) ? plugin : { $call: textOf(plugin), args: [] };
  if (name === undefined) return { on: SHEETS, skipped: `${what} is code of the build file's own` };
  const short = shortName(name).replace(/^less-plugin-|\.default$/g, '');
  if (/^autoprefix(?:er(?:-core)?)?$/.test(short)) return prefixes(args);
  if (/^(?:cssnano|csswring|clean-css|postcss-(?:csso|clean))$/.test(short))
    return { on: SHEETS, keys: { minimize: true } };
  if (/^(?:stylelint|doiuse|postcss-(?:reporter|browser-reporter|bem-linter|scss))$/.test(short))
    return { on: SHEETS, skipped: `${name} only checks code` };
  if (what === 'a Less plugin') return { on: SHEETS, skipped: `the Less plugin ${name} must be loaded with @plugin` };
  const options = optionsIn(args);
  // Imports are inlined anyway.
  if (/^postcss-import$/.test(short) && Object.keys(options).length === 0) return {};
  const kept = Object.entries(options).filter(([, value]) => isPlain(value));
  const local = name.startsWith('.') || name.startsWith('/');
  const key = local ? `./${foldersIn(project, name).join('')}` : name.replace(/\.default$/, '');
  return {
    on: SHEETS,
    keys: {
      postcss: {
        [key]: key.endsWith('tailwindcss') && textOf(args[0]) ? { config: args[0] } : Object.fromEntries(kept),
      },
    },
    needs: local ? [] : [key],
    skipped: kept.length < Object.keys(options).length ? `options of ${name} are code, and were left out` : undefined,
  };
}
