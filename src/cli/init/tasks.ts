// Reads the lists of files in a gulpfile, a Gruntfile or a Mix file, without running it.
import path from 'node:path';
import type { Node } from 'oxc-parser';
import { isString } from '../../shared/base/guards.js';
import { inPackage } from '../../shared/base/paths.js';
import { childrenOf, parse } from '../../shared/scripts/syntax.js';
import { decode } from '../../shared/disk/decode.js';
import { expandGlob } from '../../shared/disk/glob.js';
import type { Reader } from '../../shared/disk/reader.js';

const TASK_FILE = /^(?:gulpfile|gruntfile|webpack\.mix)(?:\.babel)?\.[cm]?js$/i;
const SOURCE = /\.(?:js|css|s[ac]ss)$/i;
/** Calls and keys whose files do not go into a bundle. */
const UNRELATED = /^(?:require|watch\w*|\w*[hl]int|jscs|copy|clean|del|karma|jasmine|mocha|qunit|tests?)$/i;

export interface Tasks {
  readonly name: string;
  /** Paths and globs that match something, in the order written. */
  readonly sources: readonly string[];
  /** Those written with a `!`. */
  readonly excluded: readonly string[];
  /** The names of the files that the tasks write. */
  readonly made: ReadonlySet<string>;
}

export function readTasks(reader: Reader, root: string): Tasks | undefined {
  const name = reader.list(root).find((entry) => entry.kind === 'file' && TASK_FILE.test(entry.name))?.name;
  if (!name) return undefined;
  const file = path.join(root, name);
  const found = { read: new Set<string>(), written: new Set<string>() };
  const visit = (node: Node, role: keyof typeof found): void => {
    if (node.type === 'Literal' && isString(node.value) && SOURCE.test(node.value))
      found[role].add(node.value.replace(/^(!?)\.\//, '$1'));
    else if (node.type === 'Property') {
      // Grunt writes a target's name as the key of its sources.
      visit(node.key, 'written');
      if (!UNRELATED.test(nameOf(node.key))) visit(node.value, nameOf(node.key) === 'dest' ? 'written' : role);
    } else if (node.type === 'CallExpression') {
      visit(node.callee, role);
      const called = nameOf(node.callee);
      if (UNRELATED.test(called) || (called === 'task' && UNRELATED.test(nameOf(node.arguments[0])))) return;
      for (const [index, argument] of node.arguments.entries()) {
        // Mix takes the target second.
        const isTarget = /^(?:concat|rename|dest|source)$/.test(called) || (index === 1 && argument.type === 'Literal');
        visit(argument, isTarget ? 'written' : role);
      }
    } else if (node.type !== 'ImportDeclaration') for (const child of childrenOf(node)) visit(child, role);
  };
  try {
    visit(parse(file, decode(reader, file)).program, 'read');
  } catch {
    return undefined;
  }

  const exists = (pattern: string): boolean => expandGlob(reader, root, pattern).length > 0;
  const made = new Set([...found.written].map((each) => path.posix.basename(each)));
  const isMade = (each: string): boolean =>
    found.written.has(each) || (!inPackage(each) && /^(?:dist|build)\//.test(each)) || TASK_FILE.test(each);
  const read = [...found.read];
  return {
    name,
    sources: read.filter((each) => !each.startsWith('!') && !isMade(each) && exists(each)),
    excluded: read.flatMap((each) => (each.startsWith('!') && exists(each.slice(1)) ? each.slice(1) : [])),
    made,
  };
}

function nameOf(node: Node | undefined): string {
  if (node?.type === 'MemberExpression') return nameOf(node.property);
  return node?.type === 'Identifier' ? node.name : node?.type === 'Literal' ? String(node.value) : '';
}
