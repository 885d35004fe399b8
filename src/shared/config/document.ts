import type { Node, ParseError } from 'jsonc-parser';
import { BuildError, type Diagnostic, diagnosticsOf, fail, type Location, locate } from '../base/diagnostics.js';
import { jsonc } from '../base/libraries.js';
import { backslashBehind, escapedPaths } from '../disk/backslashes.js';
import { decode } from '../disk/decode.js';
import type { Reader } from '../disk/reader.js';

const MAX_CONFIG_BYTES = 1024 * 1024;

export type KeyPath = readonly (string | number)[];

/** A config before validation, and the means to point into it. */
export interface ConfigDocument {
  readonly value: unknown;
  readonly file?: string;
  /** Where a value stands or, if it is missing, the nearest value around it. */
  locate(keys: KeyPath, part?: 'key'): Location;
}

export function objectDocument(value: unknown): ConfigDocument {
  return { value, locate: () => ({}) };
}

export function formatKeys(keys: KeyPath): string {
  return keys.map((key, index) => (typeof key === 'number' ? `[${key}]` : `${index ? '.' : ''}${key}`)).join('');
}

export function readDocument(reader: Reader, file: string): ConfigDocument {
  if (reader.size(file) > MAX_CONFIG_BYTES) {
    reader.watch(file);
    fail('The config is larger than the limit of 1 MiB.', 'Name folders or globs instead of single files.', { file });
  }
  const text = decode(reader, file);
  const { parseTree, getNodeValue, findNodeAtLocation, printParseErrorCode } = jsonc();
  const errors: ParseError[] = [];
  let tree: Node | undefined;
  try {
    tree = parseTree(text, errors, { allowTrailingComma: true });
  } catch (error) {
    throw new BuildError(diagnosticsOf(error, { file }));
  }
  const backslash = errors[0] && backslashBehind(file, text, errors[0]);
  if (backslash) throw new BuildError([backslash]);
  // What follows the first syntax error is mostly its echo.
  if (errors[0] || !tree) {
    const problem = errors[0] ? printParseErrorCode(errors[0].error).replaceAll(/\B[A-Z]/g, ' $&') : 'it is empty';
    const { offset = 0, length = 0 } = errors[0] ?? {};
    const symbol = problem === 'Invalid Symbol' ? ` ${text.slice(offset, offset + Math.min(length, 20))}` : '';
    fail(
      `The config is not valid JSON: ${problem.toLowerCase()}${symbol}.`,
      'Use straight double quotes, a comma between items, and / or \\\\ in paths. Comments and trailing commas are allowed.',
      locate(file, text, offset),
    );
  }
  const repeats = repeatedKeys(tree).map((key): Diagnostic => ({
    message: `The key "${String(key.value)}" stands twice in one object.`,
    remedy: 'Merge the two, or remove one.',
    ...locate(file, text, key.offset),
  }));
  const slips = [...repeats, ...escapedPaths(file, text, tree)];
  if (slips.length > 0) throw new BuildError(slips);

  const find = (keys: KeyPath): Node => findNodeAtLocation(tree, [...keys]) ?? find(keys.slice(0, -1));
  return {
    value: getNodeValue(tree),
    file,
    locate(keys, part) {
      const node = find(keys);
      return locate(file, text, (part === 'key' ? (node.parent ?? node) : node).offset);
    },
  };
}

function repeatedKeys(node: Node): Node[] {
  const children = node.children ?? [];
  const seen = new Set<unknown>();
  const keys = node.type === 'object' ? children.flatMap((property) => property.children?.[0] ?? []) : [];
  return [...keys.filter((key) => seen.size === seen.add(key.value).size), ...children.flatMap(repeatedKeys)];
}
