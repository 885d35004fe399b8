// What a script or a stylesheet offers a page, spelled so that minimizing does not change it.
import { nameOf } from '../../shared/scripts/analysis/finder.js';
import { declarationsOf, namesIn } from '../../shared/scripts/classic/declarations.js';
import { scriptTree, walk } from '../../shared/scripts/syntax.js';
import { parseImport } from '../../shared/styles/imports.js';
import { Structure } from '../../shared/styles/structure.js';

/** Babel left its helpers as globals, which no page used. */
const BABEL_HELPER =
  /^_(?:typeof|extends|classCallCheck|createClass|definePropert(?:y|ies)|inherits|possibleConstructorReturn|assertThisInitialized|[gs]etPrototypeOf|createSuper|callSuper|isNativeReflectConstruct|to(?:ConsumableArray|Primitive|PropertyKey)|slicedToArray|nonIterable\w+|\w*[iI]terableToArray\w*|array(?:With(?:out)?Holes|LikeToArray)|createForOfIteratorHelper|objectSpread|asyncToGenerator|regenerator\w*|this)\d*$/;

/** What it declares, and what it assigns to the window by name. */
export function globalsIn(text: string): Set<string> {
  const { program } = scriptTree(text);
  const names = new Set(namesIn(declarationsOf(program)));
  walk(program, (node) => {
    const target = node.type === 'AssignmentExpression' ? node.left : undefined;
    if (target?.type === 'MemberExpression' && target.object.type === 'Identifier' && target.object.name === 'window')
      names.add(nameOf(target) ?? '');
  });
  return new Set([...names].filter((name) => name && !BABEL_HELPER.test(name)));
}

/** All properties that it assigns. A library's window is mostly a parameter, which a minimizer renames. */
export function assignedIn(text: string): Set<string> {
  const names = new Set<string>();
  walk(scriptTree(text).program, (node) => {
    if (node.type === 'AssignmentExpression' && node.left.type === 'MemberExpression')
      names.add(nameOf(node.left) ?? '');
  });
  return names;
}

/** The URLs of a stylesheet's imports. */
export function importsIn(text: string): string[] {
  const css = new Structure(text);
  return css.statements.flatMap((each) => (each.atName === 'import' && parseImport(css, each)?.url) || []);
}

/** Those of the rules that have a declaration. */
export function selectorsIn(text: string): Set<string> {
  const css = new Structure(text);
  const selectors = new Set<string>();
  for (const { atName, parent, first, last, open } of css.statements) {
    if (atName !== undefined || open === undefined || parent?.atName?.endsWith('keyframes') || css.next(open) >= last)
      continue;
    let selector = '';
    for (let index = first, closes = -1; index <= open; index++) {
      if (index === open || (css.type(index) === 'comma-token' && index > closes)) {
        selectors.add(plainSelector(selector));
        selector = '';
      } else if (css.type(index) !== 'comment') {
        closes = Math.max(closes, css.endOf(index));
        selector +=
          css.type(index) === 'string-token' || css.type(index) === 'ident-token' ? css.value(index) : css.raw(index);
      }
    }
  }
  selectors.delete('');
  return selectors;
}

const SPELLINGS: readonly (readonly [RegExp, string])[] = [
  [/\s+/g, ' '],
  [/ ?([>+~,=]) ?/g, '$1'],
  [/([([]) | ([)\]])/g, '$1$2'],
  [/::/g, ':'],
  [/\*(?=[.:#[])/g, ''],
  [/\((?:even|2n\+0)\)/g, '(2n)'],
  [/\(2n\+1\)/g, '(odd)'],
  [/:nth-(child|of-type)\(1\)/g, ':first-$1'],
  [/:nth-last-(child|of-type)\(1\)/g, ':last-$1'],
];

function plainSelector(selector: string): string {
  return SPELLINGS.reduce((text, [pattern, plain]) => text.replaceAll(pattern, plain), selector.trim().toLowerCase());
}
