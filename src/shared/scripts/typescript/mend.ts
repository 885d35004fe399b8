// Puts right what esbuild's printer changes or leaves undone.
import { isAscii } from '../../text/ascii.js';
import type { Node } from 'oxc-parser';
import { once } from '../../base/libraries.js';
import type { Edit } from '../../text/comments.js';
import type { Parsed } from '../../text/deep.js';
import { isValidScript } from '../../text/valid-script.js';
import type { Source } from '../../text/read.js';
import { asciiRegExp } from '../escape.js';
import { parse } from '../syntax.js';
import { parameterNames } from './parameters.js';
import { descendantsOf, variablesIn } from './tree.js';

/** A script that esbuild printed with the charset "ascii". */
export interface Printed {
  readonly code: string;
  /** Most code needs no edit, and is never parsed. */
  readonly parsed: () => Parsed;
}

type Text = Pick<Source, 'file' | 'text'>;

export function printed(code: string): Printed {
  return { code, parsed: once(() => parse('printed.js', code, 'js')) };
}

export function mendingEdits(output: Printed, sources: readonly Source[], reserved: readonly string[]): Edit[] {
  return [...nameEdits(output, sources, reserved), ...nodesBeyondAscii(output).flatMap(asciiRegExp)];
}

export function nameEdits(output: Printed, sources: readonly Text[], reserved: readonly string[]): Edit[] {
  return [...classNames(output, sources), ...parameterNames(output.code, sources, reserved)];
}

/** A tag sees its template as written, so only lowering it to a call can make it ASCII. */
export function needsTemplatesLowered(output: Printed, sources: readonly Source[]): boolean {
  return (
    sources.some(({ isTranscoded }) => isTranscoded) &&
    nodesBeyondAscii(output).some((node) => node.type === 'TemplateElement' && !isAscii(node.value.raw))
  );
}

/** Every node, unless the code between the comments is all ASCII. */
function nodesBeyondAscii({ code, parsed }: Printed): Node[] {
  if (isAscii(code)) return [];
  const { comments } = parsed();
  const isPlain = [...comments, { start: code.length }].every(({ start }, index) =>
    isAscii(code.slice(comments[index - 1]?.end ?? 0, start)),
  );
  return isPlain ? [] : descendantsOf(parsed().program);
}

/** A class that refers to itself is printed as `class _Cart`, which shows in its `name`. */
function classNames({ code, parsed }: Printed, sources: readonly Text[]): Edit[] {
  if (!code.includes('class _')) return [];
  return descendantsOf(parsed().program).flatMap((node) => {
    const given = node.type === 'ClassExpression' ? node.id?.name : undefined;
    if (!given?.startsWith('_')) return [];
    const name = given.slice(1);
    const variables = variablesIn(node);
    if (variables.some((each) => each.name === name) || isClassIn(sources, given) || !isClassName(name)) return [];
    return variables.filter((each) => each.name === given).map(({ start, end }) => ({ start, end, text: name }));
  });
}

function isClassName(name: string): boolean {
  return /^[\w$]+$/.test(name) && isValidScript(`class ${name} {}`);
}

function isClassIn(sources: readonly Text[], name: string): boolean {
  return sources.some((source) => source.text.includes(name) && classesOf(source).has(name));
}

const classes = new WeakMap<Text, ReadonlySet<string | undefined>>();

function classesOf(source: Text): ReadonlySet<string | undefined> {
  const known =
    classes.get(source) ??
    new Set(
      descendantsOf(parse(source.file, source.text).program).map((node) =>
        node.type === 'ClassExpression' || node.type === 'ClassDeclaration' ? node.id?.name : undefined,
      ),
    );
  classes.set(source, known);
  return known;
}
