// A site with neither a tool nor pages: only its folders say what there is.
import path from 'node:path';
import { withoutExtension } from '../../shared/base/paths.js';
import type { UserRule } from '../../shared/config/schema.js';
import { kindOf, typeOf } from '../../shared/plan/kinds.js';
import { parse } from '../../shared/scripts/syntax.js';
import type { Note } from '../description.js';
import type { ToolReader } from '../project.js';
import { siteFiles } from '../site-files.js';
import { below, LIBRARY, some, textOf } from './files.js';
import { importsIn } from '../sheet-imports.js';
import { stemOf } from './imports.js';

const ASIDE = /(?:^|\/)(?:dist|build|tests?|specs?|__tests__|cypress|e2e|docs?|bower_components)\/|(?:^|\/)\./;
const TOOL =
  /(?:^|\/)(?:gulpfile|gruntfile|webpack\.mix|karma\.conf)[^/]*$|\.(?:config|test|spec|d)\.[cm]?[jt]sx?$|^(?:build|esbuild|server)\.[cm]?[jt]s$/i;

export const readFolders: ToolReader = (project) => {
  const all = siteFiles(project).filter((file) => kindOf(file));
  const files = all.filter(
    (file) => !TOOL.test(file) && !ASIDE.test(LIBRARY.test(file) ? file.replace(/\/(?:dist|build)\//, '/') : file),
  );
  const compiled = new Set(files.filter((file) => kindOf(file) === 'typescript').map(withoutExtension));
  const imported = new Set<string>();
  const [plain, entries, broken]: [string[], string[], string[]] = [[], [], []];
  for (const file of files) {
    const kind = kindOf(file);
    const text = textOf(project, file);
    const parsed = kind === 'css' || kind === 'sass' || kind === 'less' ? undefined : parse(file, text);
    const names = parsed
      ? parsed.program.body.flatMap((node) => ('source' in node && node.source ? node.source.value : []))
      : kind === 'css'
        ? []
        : importsIn(text, file);
    for (const name of names) imported.add(`${!parsed} ${stemOf(below(path.posix.dirname(file), name))}`);
    if (kind === 'script' && compiled.has(withoutExtension(file))) continue;
    if (parsed?.errors.length) broken.push(file);
    else if (kind === 'css' || (kind === 'script' && parsed?.program.sourceType !== 'module')) plain.push(file);
    else if (!LIBRARY.test(file) && !path.posix.basename(file).startsWith('_')) entries.push(file);
  }
  const roots = entries.filter((file) => !imported.has(`${/\.(?:s[ac]ss|less)$/.test(file)} ${stemOf(file)}`));
  // Libraries come before the code that uses them.
  const libraries = plain.flatMap((file) =>
    LIBRARY.test(file) ? file.slice(0, file.search(LIBRARY) + (LIBRARY.exec(file)?.[0].length ?? 0) - 1) : [],
  );
  const folders = [
    ...new Set([...libraries.toSorted(), ...plain.map((file) => file.split('/', 1).join('')).toSorted()]),
  ];
  const unwanted = all
    .filter(
      (file) =>
        /\.(?:js|css)$/.test(file) && !plain.includes(file) && folders.some((folder) => file.startsWith(`${folder}/`)),
    )
    .map((file) =>
      files.includes(file) || TOOL.test(file)
        ? file
        : file.slice(0, file.search(ASIDE) + (ASIDE.exec(file)?.[0].length ?? 0)).replace(/\/$/, ''),
    )
    .filter((file) => !file.endsWith('.'));
  const out =
    ['assets', 'dist', 'bundles'].find((name) => !all.some((file) => file.startsWith(`${name}/`))) ?? 'rulebundle-out';
  const lists: Record<string, string[]> = {};
  for (const file of roots) (lists[`${typeOf(file)}_in`] ??= []).push(file);
  const paths = files.length > 0 ? [...folders, ...new Set(unwanted.map((file) => `!${file}`))] : ['.'];
  const rule: UserRule = { paths, ...lists, out, urls: 'copy' };
  const notes: Note[] = [];
  if (broken.length > 0)
    notes.push({ kind: 'skipped', text: `These have syntax errors, and are left out: ${some(broken, 12)}.` });
  if (files.length > 0)
    notes.push({
      kind: 'advice',
      text: `No tool or page tells the order of the files, so they go by name. Check it with "rulebundle explain", and load the bundles in ${out} from your pages.`,
    });
  const packages = roots.some((file) => file.endsWith('.less')) ? ['less'] : [];
  return [
    {
      origin: "the project's folders",
      pipelines: [],
      rules: [{ rule, comment: 'All scripts and stylesheets' }],
      notes,
      packages,
    },
  ];
};
