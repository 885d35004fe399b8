// The value that a config module exports, as far as it can be told without running it.
import path from 'node:path';
import type { Node } from 'oxc-parser';
import { isString } from '../../../shared/base/guards.js';
import { nameOf, stringOf, unwrapped } from '../../../shared/scripts/analysis/finder.js';
import { parse } from '../../../shared/scripts/syntax.js';
import { isCall, recordOf } from '../../plugins/arguments.js';
import type { Project } from '../../project.js';
import { readJson, textOf } from '../files.js';

/** A package, or a call of one, is a `Call`. Paths start at the project's root. What cannot be told is `null`. */
export function exportOf(project: Project, file: string): unknown {
  if (file.endsWith('.json')) return readJson(project, file, []);
  const names = new Map<string, unknown>([['__dirname', path.posix.dirname(file)]]);

  function valueOf(given: Node | null | undefined): unknown {
    const node = given && unwrapped(given);
    switch (node?.type) {
      case 'Literal':
        return 'regex' in node ? node.regex.pattern : node.value;
      case 'Identifier':
        return names.get(node.name) ?? null;
      case 'TemplateLiteral':
        return joined(
          node.quasis.flatMap((text, at) => [stringOf(text), ...node.expressions.slice(at, at + 1).map(valueOf)]),
        );
      case 'BinaryExpression':
        return node.operator === '+' ? joined([valueOf(node.left), valueOf(node.right)]) : null;
      case 'ArrayExpression':
        return node.elements.map(valueOf);
      case 'ObjectExpression':
        return Object.fromEntries(
          node.properties.flatMap((each) =>
            each.type === 'Property'
              ? [[nameOf(each) ?? '', valueOf(each.value)]]
              : Object.entries(recordOf(valueOf(each.argument))),
          ),
        );
      case 'MemberExpression': {
        const owner = valueOf(node.object);
        return isCall(owner) ? owner : (recordOf(owner)[nameOf(node) ?? ''] ?? null);
      }
      case 'ArrowFunctionExpression':
      case 'FunctionExpression':
        return node.body?.type === 'BlockStatement' ? run(node.body.body) : valueOf(node.body);
      case 'CallExpression':
      case 'NewExpression':
        return called(nameOf(node.callee), valueOf(node.callee), node.arguments.map(valueOf));
      default:
        return null;
    }
  }

  function run(statements: readonly Node[]): unknown {
    let result: unknown = null;
    for (const node of statements) {
      if (node.type === 'ImportDeclaration')
        for (const { local } of node.specifiers) names.set(local.name, { $call: node.source.value, args: [] });
      else if (node.type === 'VariableDeclaration')
        for (const { id, init } of node.declarations) {
          const targets = id.type === 'ObjectPattern' ? id.properties : [id];
          for (const name of targets.map(nameOf)) if (name && name !== '__dirname') names.set(name, valueOf(init));
        }
      else if (node.type === 'ReturnStatement') result = valueOf(node.argument);
      else if (node.type === 'ExportDefaultDeclaration') result = valueOf(node.declaration);
      else if (node.type === 'ExpressionStatement' && node.expression.type === 'AssignmentExpression')
        if (nameOf(node.expression.left) === 'exports') result = valueOf(node.expression.right);
    }
    return result;
  }

  return run(parse(file, textOf(project, file)).program.body);
}

function joined(parts: readonly unknown[]): string | null {
  return parts.every(isString) ? parts.join('') : null;
}

function called(name: string | undefined, callee: unknown, args: readonly unknown[]): unknown {
  if (name === 'require') return isString(args[0]) ? { $call: args[0], args: [] } : null;
  if (name === 'defineConfig') return args[0];
  if (!isCall(callee)) return null;
  if (!/^(?:node:)?path$/.test(callee.$call)) return { $call: callee.$call, args };
  return (name === 'join' || name === 'resolve') && args.every(isString) ? path.posix.join(...args) : null;
}
