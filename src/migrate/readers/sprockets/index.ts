// Sprockets, with or without Rails.
import type { Keys, Note, Pipeline } from '../../description.js';
import type { ToolReader } from '../../project.js';
import { siteFiles } from '../../site-files.js';
import { below, compilerOf, isFolder, keys, MEDIA, some, step, textOf, toFile, when } from '../files.js';
import { gemsIn } from './gems.js';
import { gemsFor } from './needs.js';
import { isSheet, logicalName, rubyOf, settingsOf } from './settings.js';

export const readSprockets: ToolReader = (project) => {
  const gems = gemsIn(textOf(project, 'Gemfile'), textOf(project, 'Gemfile.lock'));
  const ruby = rubyOf(project);
  const isRails = isFolder(project, 'app/assets') && (gems.has('rails') || /\bRails\b/.test(ruby));
  if (gems.has('propshaft') || !(isRails || gems.has('sprockets') || /sprockets/i.test(ruby))) return [];
  const notes: Note[] = [];
  const { loadPaths, entries, out, minimizes } = settingsOf(project, ruby, gems, notes);
  if (entries.size === 0) return [];
  const assets = siteFiles(project).filter((file) => loadPaths.some((folder) => file.startsWith(`${folder}/`)));
  const code = assets.filter((file) => /\.(?:js|css)$/.test(logicalName(file)));
  const holding = (files: readonly string[]): string[] =>
    loadPaths.filter((folder) => files.some((file) => file.startsWith(`${folder}/`)));
  const has = (pattern: RegExp): boolean => code.some((file) => pattern.test(file));
  const url = out.replace(/^public/, '');
  const { used, packages } = gemsFor(project, code, loadPaths, gems, notes);
  const sheetPaths = [...holding(code.filter(isSheet)), ...used.flatMap(({ sheets }) => sheets ?? [])];
  const scriptPaths = [
    ...holding(code.filter((file) => !isSheet(file))),
    ...used.flatMap(({ scripts }) => scripts ?? []),
  ];
  const replace = [
    ...used.flatMap(({ bridge, fonts }) =>
      bridge && fonts
        ? { pattern: `@import\\s+["']${bridge[0]}["']`, with: `$$${bridge[1]}: "${url}/${fonts[1]}/"` }
        : [],
    ),
    ...(code.some((file) => isSheet(file) && /\b(?:image|font|asset)[-_](?:url|path)\(/.test(textOf(project, file)))
      ? helpersAt(url)
      : []),
  ];
  const forSheets: Keys = {
    directives: { load_paths: sheetPaths },
    ...(has(/\.s[ac]ss$/) && { sass: { load_paths: sheetPaths } }),
    ...(replace.length > 0 && { replace }),
  };
  const pipelines = Array.from(entries, ([name, file]): Pipeline => {
    const compiler = compilerOf(file);
    const type = isSheet(file) ? 'css' : 'js';
    const steps = [
      ...(compiler && compiler !== 'coffee' ? [step(compiler)] : []),
      ...when(type === 'js' && has(/\.coffee$/), step('coffee-rails')),
      ...when(has(new RegExp(`\\.${type}\\.erb$`)), step('sprockets-erb', { to: type, url })),
      keys(type === 'css' ? forSheets : { directives: { load_paths: scriptPaths } }),
      ...when(gems.has('autoprefixer-rails'), step('autoprefixer')),
      ...when(minimizes[type], step('minify')),
    ];
    return toFile('Sprockets', [file], steps, below(out, name));
  });
  const copies = [
    ...holding(assets.filter((file) => MEDIA.some((type) => file.endsWith(`.${type}`)))).map((folder) => [
      `${folder}/**/*${/\/(?:images|fonts)$/.test(folder) ? '' : `.{${MEDIA.join()}}`}`,
      '.',
    ]),
    ...used.flatMap(({ fonts }) => (fonts ? [[`${fonts[0]}/*`, fonts[1]]] : [])),
  ].map(([source = '', folder = '']): Pipeline => ({
    name: 'Sprockets: images and fonts',
    sources: [source],
    steps: [],
    out: below(out, folder),
  }));

  const foreign = assets.filter((file) => /\.(?:s[ac]ss|less|coffee)\.erb$|\.(?:jst|ejs|eco|hamlc|es6)$/.test(file));
  if (foreign.length > 0)
    notes.push({ kind: 'doubt', text: `These need a module in "transforms" that compiles them: ${some(foreign)}.` });
  if (
    siteFiles(project).some(
      (file) =>
        file.startsWith('app/views/') && /javascript_include_tag|stylesheet_link_tag/.test(textOf(project, file)),
    )
  )
    notes.push({
      kind: 'advice',
      text: `The files in ${out} have no digests. When you remove Sprockets and the config.assets settings, add this to ApplicationHelper, so that the views find them: def compute_asset_path(source, options = {}); "${url}/#{source}"; end`,
    });
  return [{ origin: "Sprockets' assets", pipelines: [...pipelines, ...copies], notes, packages }];
};

/** A prelude could define the helpers as functions, but not for both syntaxes, nor ahead of `@use`. */
function helpersAt(url: string): NonNullable<Keys['replace']> {
  const helper = String.raw`(?<![\w$-]|@function )(?:image|font|asset)[-_]`;
  return [
    // They once took the kind of asset as a second argument.
    { pattern: String.raw`(${helper}(?:url|path)\(\s*(["'])[^"']*\2)\s*,\s*["']?\w+["']?`, with: '$1' },
    { pattern: String.raw`${helper}(?:(url)|path)\(`, with: `$1("${url}/" + ` },
  ];
}
