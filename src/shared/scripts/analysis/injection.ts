// Finds the parameter names that libraries read from a function's text.
import type { Node } from 'oxc-parser';
import { bindingsOf, isDirective } from '../syntax.js';
import {
  boundName,
  type Finder,
  FUNCTIONS,
  type FunctionNode,
  isFunction,
  nameOf,
  parentOf,
  stringOf,
  unwrapped,
} from './finder.js';

export interface Injection {
  readonly names: readonly string[];
  /** The names of functions that AngularJS is given here, and that another file must hold. */
  readonly elsewhere: readonly string[];
}

/** AngularJS calls that take a name and a function, or an object of both. */
const REGISTERS = [
  'controller',
  'service',
  'factory',
  'filter',
  'directive',
  'provider',
  'decorator',
  'animation',
  'register',
];
/** Calls that take the function first. */
const INVOKES = ['config', 'run', 'invoke', 'instantiate', 'inject', '$controller'];
/** Properties of directives, components, providers, routes and dialogs. */
const PROPERTIES = ['controller', 'controllerProvider', 'templateProvider', 'onEnter', 'onExit', '$get'];
const SERVICES =
  `scope rootScope http q timeout interval window document location log compile parse filter injector provide
  element attrs resource route routeParams state stateParams sce templateCache cookies animate controller`.split(/\s+/);
const AMD = ['require', 'exports', 'module'];

/** `$element` and its like are common names for jQuery objects too, so alone they prove nothing. */
const SURE = new Set(SERVICES.filter((name) => !['element', 'window', 'document', 'filter'].includes(name)));
/** No text without a match has a function whose parameter names matter. */
export const INJECTION_CLUE: RegExp = new RegExp(
  String.raw`\b(?:${[...REGISTERS, ...INVOKES.slice(0, -1)].join('|')})\s*[(/]|\b(?:controller|resolve)\s*[:/"']|` +
    String.raw`Provider\b|\b(?:onEnter|onExit|ngInject|[iI]nterceptors)\b|\$(?:get|super|${[...SURE].join('|')})\b|\(\s*require\b`,
);

/** `given` names functions that other files hand to AngularJS. */
export function injectionFinder(given: readonly string[]): Finder<Injection> {
  const names = new Set<string>();
  const wanted = new Set<string>();
  const locals = new Set<string>();
  const annotated = new Set<string>();
  const suspects = new Set<string>();
  const functions = new Map<string, FunctionNode[]>();
  const keep = ({ params }: FunctionNode): void => {
    for (const { name } of params.flatMap(bindingsOf)) names.add(name);
  };
  const inject = (value: Node | null | undefined): void => {
    const node = value && unwrapped(value);
    const direct = node && callableOf(node);
    if (direct) keep(direct);
    else if (node?.type === 'ObjectExpression')
      for (const part of node.properties) inject(part.type === 'Property' ? part.value : null);
    else if (node?.type === 'Identifier') wanted.add(node.name);
    else if (node?.type === 'MemberExpression') wanted.add(`.${nameOf(node) ?? ''}`);
  };

  return {
    clue:
      given.length > 0
        ? new RegExp(`${INJECTION_CLUE.source}|${given.join('|').replaceAll('.', '').replaceAll('$', '\\$')}`)
        : INJECTION_CLUE,
    types: [
      ...FUNCTIONS,
      'ClassDeclaration',
      'ClassExpression',
      'CallExpression',
      'Property',
      'MethodDefinition',
      'AssignmentExpression',
      'VariableDeclarator',
    ],
    visit(node, path) {
      const callable = callableOf(node);
      if (callable) {
        for (const name of new Set([boundName(node, parentOf(path)), 'id' in node ? nameOf(node.id) : undefined]))
          if (name) functions.set(name, [...(functions.get(name) ?? []), callable].slice(-20));
        const params = callable.params.map((param) => nameOf(param) ?? '');
        if (params[0] === '$super') names.add('$super');
        if (params[0] === 'require') for (const name of AMD) names.add(name);
        for (const name of params) locals.add(name);
        if (asksForInjection(callable)) keep(callable);
        // `ng-controller` can name a global, so a function may be injected that no call is seen to register.
        if (params.some(isService) && !path.some(isFunction)) suspects.add(boundName(node, parentOf(path)) ?? '');
      } else if (node.type === 'VariableDeclarator') locals.add(nameOf(node.id) ?? '');
      else if (node.type === 'CallExpression') {
        const { callee, arguments: args } = node;
        const name = nameOf(callee) ?? '';
        const [first, second] = args;
        const isMethod = callee.type === 'MemberExpression';
        if (INVOKES.includes(name) && (isMethod || name === 'inject' || name === '$controller')) inject(first);
        else if (isMethod && name === 'push' && /interceptors$/i.test(nameOf(callee.object) ?? '')) inject(first);
        else if (isMethod && REGISTERS.includes(name) && first && !isFunction(first))
          inject(
            first.type === 'ObjectExpression'
              ? first
              : stringOf(first) === undefined && !isFunction(second)
                ? null
                : second,
          );
        else if (isMethod && name === 'component' && second?.type === 'ObjectExpression')
          for (const part of second.properties)
            if (part.type === 'Property' && nameOf(part)?.startsWith('template')) inject(part.value);
      } else if (node.type === 'Property' || node.type === 'MethodDefinition' || node.type === 'AssignmentExpression') {
        const [name = '', value] = 'right' in node ? [nameOf(node.left), node.right] : [nameOf(node), node.value];
        if (name === '$inject' && 'left' in node && node.left.type === 'MemberExpression')
          annotated.add(nameOf(node.left.object) ?? '');
        if (PROPERTIES.includes(name) || (name === 'resolve' && value.type === 'ObjectExpression')) inject(value);
      }
    },
    result() {
      const bare = (name: string): string => name.replace('.', '');
      for (const name of [...wanted, ...suspects, ...given].map(bare))
        if (!annotated.has(name)) for (const each of functions.get(name) ?? []) keep(each);
      const isElsewhere = (name: string): boolean =>
        /^\.?[\w$]+$/.test(name) && !functions.has(bare(name)) && !locals.has(name);
      return { names: [...names], elsewhere: [...wanted].filter(isElsewhere) };
    },
  };
}

/** A function, or the constructor of a class. */
function callableOf(node: Node): FunctionNode | undefined {
  if (isFunction(node)) return node;
  if (node.type !== 'ClassDeclaration' && node.type !== 'ClassExpression') return undefined;
  const found = node.body.body.find((member) => member.type === 'MethodDefinition' && member.kind === 'constructor');
  return found?.type === 'MethodDefinition' ? found.value : undefined;
}

function isService(name: string): boolean {
  return name.startsWith('$') && (SURE.has(name.slice(1)) || name.endsWith('Provider'));
}

function asksForInjection({ body }: FunctionNode): boolean {
  const isMark = (node: Node): boolean => isDirective(node) && 'directive' in node && node.directive === 'ngInject';
  return body?.type === 'BlockStatement' && body.body.slice(0, 3).some(isMark);
}
