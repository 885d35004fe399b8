// Looks at a project for the scripts and stylesheets that it uses.
import path from 'node:path';
import { ancestors, decodePath, isInside, relativePosix, withoutExtension } from '../../shared/paths.js';
import { kindOf, typeOf } from '../../shared/rules/kinds.js';
import { decode } from '../../shared/source/decode.js';
import { isHidden, walk } from '../../shared/source/glob.js';
import { tagsIn } from '../../shared/source/html.js';
import type { Reader } from '../../shared/source/reader.js';

const PAGE = /\.(?:html?|php|erb|haml|cshtml|aspx|master|twig|njk|hbs|ejs|jinja2?|liquid)$/i;
const NOT_THE_SITE = /^(?:dist|build|coverage|tests?|specs?|__tests__|cypress|e2e|docs?|tmp|bin|obj|venv)$/;
const TOOL =
  /(?:^|\/)(?:gulpfile|gruntfile|webpack\.mix|karma\.conf)[^/]*$|\.(?:config|test|spec|d)\.[cm]?[jt]sx?$|^(?:build|esbuild|server)\.[cm]?[jt]s$/i;
const MAX_DEPTH = 8;

export interface Survey {
  /** Scripts and stylesheets, from the project's folder, shallow and main-looking ones first. */
  readonly files: readonly string[];
  /** The page that lists the most local files, and those files in its order. */
  readonly page?: { readonly name: string; readonly files: readonly string[] };
}

export function survey(reader: Reader, root: string): Survey {
  const all = [
    ...walk(reader, root, { depth: MAX_DEPTH, enter: (_, name) => !isHidden(name) && !NOT_THE_SITE.test(name) }),
  ]
    .map(({ relative }) => relative)
    .filter((name) => !isHidden(path.posix.basename(name)));
  const rank = (name: string): number =>
    name.split('/').length * 2 - Number(/(?:^|\/)(?:main|index|app|style|styles|site)\.\w+$/.test(name));
  const sorted = all.toSorted((a, b) => rank(a) - rank(b));
  const files = sorted.filter((name) => kindOf(name) && !TOOL.test(name));
  const pages = sorted
    .filter((name) => PAGE.test(name))
    .slice(0, 200)
    .map((name) => ({ name, files: listedIn(reader, root, name, files) }));
  return {
    files,
    page: pages.toSorted((a, b) => b.files.length - a.files.length).find((page) => page.files.length > 0),
  };
}

function listedIn(reader: Reader, root: string, page: string, files: readonly string[]): string[] {
  const file = path.join(root, page);
  const folders = ancestors(path.dirname(file)).filter((folder) => isInside(root, folder));
  let html: string;
  try {
    html = decode(reader, file);
  } catch {
    return [];
  }
  // A sheet for print only would apply everywhere once it is in the bundle.
  const tags = tagsIn(html).filter(
    ({ kind, attributes }) =>
      kind === 'script' || (kind === 'stylesheet' && /^(?:all|screen)?$/i.test(attributes.get('media') ?? '')),
  );
  const found = tags.flatMap(({ url }) => {
    if (/^(?:[a-z]+:)?\/\//i.test(url)) return [];
    // Templates put code around the path.
    const written = decodePath(
      /^[^<{]*$/.test(url) ? url.replace(/[?#].*/s, '') : (/[\w@./-]+\.(?:js|css)\b/.exec(url)?.[0] ?? ''),
    ).replace(/^~?\//, '');
    const direct = folders
      .map((folder) => path.join(folder, written))
      .find((each) => kindOf(each) && reader.isFile(each));
    const name = direct ? relativePosix(root, direct) : files.find((each) => each.endsWith(`/${written}`));
    const source = sourceOf(name ?? written, files);
    return source ?? name ?? [];
  });
  // A page that loads only what an old tool made says nothing about the sources.
  return [...new Set(found)].filter(
    (name) =>
      !name.split('/').some((part) => /^(?:dist|build)$/.test(part)) ||
      name.includes('node_modules/') ||
      name.includes('bower_components/'),
  );
}

/** The Sass or TypeScript file that a page's file is compiled from. */
function sourceOf(name: string, files: readonly string[]): string | undefined {
  if (/(?:^|\/)(?:node_modules|bower_components|vendor|libs?)\//.test(name)) return undefined;
  const stem = withoutExtension(path.posix.basename(name)).replace(/\.(?:min|combined)$/, '');
  const kind = typeOf(name) === 'css' ? 'sass' : 'typescript';
  return files.find((each) => kindOf(each) === kind && withoutExtension(path.posix.basename(each)) === stem);
}
