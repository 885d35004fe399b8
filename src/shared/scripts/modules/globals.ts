// Makes the top-level names of a module page globals, through accessors that reach into the module.
import type { Node, Program } from 'oxc-parser';
import { bindingsOf, isVar, nestedStatements } from '../syntax.js';

const EXPOSE = '__rulebundleExpose';

/**
 * Defines the function that modules call. What the window already has is left alone, but an element that
 * is merely reachable by its id gives way, as it does to a `var`. ES5, on one line.
 */
export const EXPOSE_RUNTIME =
  `var ${EXPOSE} = (function (page, own) { return function (name, get, set) { ` +
  'var inherited = typeof EventTarget === "function" ? EventTarget.prototype : {}; ' +
  'if (!own[name] && (name in inherited || {}.hasOwnProperty.call(page, name))) return; own[name] = true; ' +
  'Object.defineProperty(page, name, { get: get, set: set, enumerable: true, configurable: true }); ' +
  '}; })(this || self, Object.create(null));';

export interface TopLevelName {
  readonly name: string;
  readonly start: number;
  readonly writable: boolean;
}

/** The names that a module declares and that exist at run time. */
export function topLevelNames(program: Program): TopLevelName[] {
  const names = new Map<string, TopLevelName>();
  for (const [statement, parent] of nestedStatements(program)) {
    const node = unwrapExport(statement);
    if (!node || !hasValue(node) || (parent !== program && !isVar(node))) continue;
    const isTypeScript = node.type === 'TSEnumDeclaration' || node.type === 'TSModuleDeclaration';
    const writable =
      !isTypeScript && (node.type !== 'VariableDeclaration' || node.kind === 'var' || node.kind === 'let');
    for (const { name, start } of bindingsOf(isTypeScript ? firstPart(node.id) : node))
      if (!names.has(name)) names.set(name, { name, start, writable });
  }
  return [...names.values()];
}

function unwrapExport(node: Node): Node | null {
  return node.type === 'ExportNamedDeclaration' || node.type === 'ExportDefaultDeclaration' ? node.declaration : node;
}

function firstPart(name: Node): Node {
  return name.type === 'TSQualifiedName' ? firstPart(name.left) : name;
}

function hasValue(node: Node | null): boolean {
  if (
    !node ||
    ('declare' in node && node.declare) ||
    /^TS(?:Interface|TypeAlias)Declaration$|^TSDeclareFunction$|^EmptyStatement$/.test(node.type)
  )
    return false;
  return (
    node.type !== 'TSModuleDeclaration' || (node.body?.body.some((child) => hasValue(unwrapExport(child))) ?? false)
  );
}

export function exposeNames(names: readonly TopLevelName[]): string {
  const setter = ({ name, writable }: TopLevelName): string =>
    writable ? `, function (__value) { ${name} = __value; }` : '';
  return names
    .map((each) => `${EXPOSE}(${JSON.stringify(each.name)}, function () { return ${each.name}; }${setter(each)});`)
    .join('');
}

/** A module that exposes what an entry exports without declaring it: renames, re-exports and CommonJS exports. */
export function exposeExports(specifier: string, declared: readonly string[]): string {
  const skipped = JSON.stringify(['default', '__esModule', ...declared]);
  return `import * as entry from ${JSON.stringify(specifier)};
Object.keys(entry).forEach(function (name) {
  if (${skipped}.indexOf(name) < 0) ${EXPOSE}(name, function () { return entry[name]; });
});`;
}
