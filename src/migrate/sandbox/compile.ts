import type { AnyNode, Program } from 'acorn';
import { transformSync } from 'esbuild';
import { acorn, coffee, magicString } from '../../shared/base/libraries.js';
import { type Compiled, GUARD, META, TURN } from './messages.js';
import { nodesIn } from './nodes.js';

/** Turns any kind of module into a function body. Lines stay as `map` has them. Throws esbuild's errors. */
export function compile(file: string, text: string): Compiled & { readonly map: string } {
  const script = file.endsWith('.coffee') ? coffee().compile(text, { bare: true }) : text;
  const transform = (format: 'cjs' | undefined): { code: string; map: string } =>
    transformSync(script.replace(/^#!.*/, ''), {
      loader: /\.[cm]?ts$/.test(file) ? 'ts' : 'jsx',
      format,
      target: 'node20',
      supported: { 'dynamic-import': false },
      define: { 'import.meta': META },
      sourcemap: 'external',
      logLevel: 'silent',
    });
  const plain = transform(undefined);
  const original = parse(plain.code);
  const imports = original.body.flatMap((node) => ('source' in node && node.source ? [String(node.source.value)] : []));
  const awaits = [...nodesIn(original, (node) => !node.type.includes('Function'))].some(
    (node) => node.type === 'AwaitExpression' || (node.type === 'ForOfStatement' && node.await),
  );
  // esbuild makes no CommonJS of a module that awaits.
  const { code, map } = awaits ? plain : transform('cjs');
  const program = awaits ? original : parse(code);
  const edited = new (magicString().MagicString)(code);
  const wrap = (node: AnyNode, before: string, after: string): void =>
    void edited.appendRight(node.start, before).prependLeft(node.end, after);

  for (const node of program.body) {
    if (awaits) {
      const [end, replacement] = asCommonJs(node) ?? [];
      if (end) edited.update(node.start, end, replacement + code.slice(node.start, end).replace(/[^\n]/g, ''));
    } else if (node.type === 'ExpressionStatement' && !node.directive) {
      wrap(node.expression, `${GUARD}(() => (`, '))');
    } else if (node.type === 'VariableDeclaration') {
      for (const { init } of node.declarations)
        if (init && /^(?:Call|Member|New)/.test(init.type)) wrap(init, `${GUARD}(() => (`, '))');
    }
  }
  for (const node of nodesIn(program)) {
    if (node.type === 'WhileStatement' || node.type === 'DoWhileStatement' || node.type === 'ForStatement')
      wrap(node.body, `{${TURN}();`, '}');
  }
  const flag = awaits ? 'Object.defineProperty(exports, "__esModule", { value: true });' : '';
  return { code: flag + edited.toString(), awaits, imports, map };
}

function parse(code: string): Program {
  const options = { ecmaVersion: 'latest', allowReturnOutsideFunction: true } as const;
  try {
    return acorn().parse(code, { ...options, sourceType: 'module' });
  } catch {
    return acorn().parse(code, { ...options, allowImportExportEverywhere: true });
  }
}

const quoted = (node: AnyNode): string =>
  JSON.stringify(node.type === 'Identifier' ? node.name : node.type === 'Literal' ? String(node.value) : '');
const exported = (name: string, value: string): string =>
  `Object.defineProperty(exports, ${name}, { enumerable: true, get: () => ${value} });`;

/** The text that replaces an import or export, up to a position. */
function asCommonJs(node: AnyNode): [end: number, text: string] | undefined {
  if (node.type === 'ImportDeclaration') {
    const from = `require(${quoted(node.source)})`;
    const bindings = node.specifiers.map((each) => {
      if (each.type === 'ImportSpecifier') return `var ${each.local.name} = ${from}[${quoted(each.imported)}];`;
      const isDefault = each.type === 'ImportDefaultSpecifier';
      return `var ${each.local.name} = ${isDefault ? `${from}.__esModule ? ${from}.default : ` : ''}${from};`;
    });
    return [node.end, `${from};${bindings.join('')}`];
  }
  if (node.type === 'ExportAllDeclaration')
    return [node.end, `Object.assign(exports, require(${quoted(node.source)}));`];
  if (node.type === 'ExportDefaultDeclaration') {
    const name = 'id' in node.declaration && node.declaration.id?.name;
    return [node.declaration.start, name ? exported('"default"', name) : 'exports.default = '];
  }
  if (node.type !== 'ExportNamedDeclaration') return undefined;
  const { declaration, source } = node;
  if (declaration) {
    const patterns = declaration.type === 'VariableDeclaration' ? declaration.declarations : [declaration];
    const names = patterns.flatMap(({ id }) => (id.type === 'Identifier' ? [id.name] : []));
    return [declaration.start, names.map((name) => exported(`"${name}"`, name)).join('')];
  }
  const valueOf = (local: AnyNode): string =>
    !source && local.type === 'Identifier' ? local.name : `require(${quoted(source ?? local)})[${quoted(local)}]`;
  return [node.end, node.specifiers.map((each) => exported(quoted(each.exported), valueOf(each.local))).join('')];
}
