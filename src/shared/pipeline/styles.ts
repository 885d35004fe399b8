// A stylesheet's way from its file to its piece.
import type { Task } from '../cache/task.js';
import { Way } from '../cache/way.js';
import { compileLess } from '../less/compile.js';
import { compileSass, finishSass, reindentSass } from '../sass/compile.js';
import { compress } from '../styles/compress.js';
import { dropDirectives } from '../styles/directives.js';
import { flatten, flattenAfterPostcss } from '../styles/flatten.js';
import { minimize, restoreComments } from '../styles/minimize.js';
import { autoprefix, runPostcss } from '../styles/postcss/steps.js';
import { readCss } from '../styles/read.js';
import { blankStyle, type Style, type StylePiece, type StyleSettings } from '../styles/sheet.js';
import { languageOf } from '../text/comments.js';
import { prepareSource } from '../text/read.js';
import type { Compilers } from './unit.js';

type StyleWay = Way<Style, StyleSettings, Compilers>;

const AS_CSS = [dropDirectives, flatten, runPostcss, flattenAfterPostcss, autoprefix, minimize, compress];

export const CSS: StyleWay = new Way('css', [readCss, ...AS_CSS, restoreComments]);

export const LESS: StyleWay = new Way('less', [compileLess, ...AS_CSS, restoreComments]);

export const SASS: StyleWay = new Way<Style, StyleSettings, Compilers>('sass', [
  compileSass,
  ...AS_CSS,
  reindentSass,
  restoreComments,
  finishSass,
]);

export function compileStyle(
  way: StyleWay,
  task: Task,
  file: string,
  settings: StyleSettings,
  compilers: Compilers,
): Promise<StylePiece> {
  const route = way.with(settings, task.workspace.base);
  return task.run(route.key, file, async (reader) => {
    await prepareSource(reader, file, way === CSS ? 'css' : languageOf(file));
    const style = await route.run(blankStyle(file), reader, compilers);
    const { draft, head, assets, variables, dependencies, verbatim, compiled } = style;
    return { ...draft.finish(), head, assets, variables, dependencies, verbatim, compiled };
  });
}
