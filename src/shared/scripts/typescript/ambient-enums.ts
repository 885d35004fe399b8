// tsc inlines the members of a `declare const enum`. esbuild drops the declaration, and leaves a name that does not exist.
import type { Node } from 'oxc-parser';
import type { EsbuildService } from '../../base/esbuild-service.js';
import { applyEdits, type Edit } from '../../text/comments.js';
import type { Source } from '../../text/read.js';
import { parse } from '../syntax.js';

function mayHaveAmbientEnums(text: string): boolean {
  return ['enum', 'declare', 'const'].every((word) => text.includes(word));
}

/** The `declare const enum`s of a file, rewritten as real ones. */
export function ambientEnums({ file, text, language }: Source): string {
  if (!mayHaveAmbientEnums(text)) return '';
  const rewrite = (node: Node, isAmbient: boolean): string => {
    if (node.type === 'ExportNamedDeclaration') return node.declaration ? rewrite(node.declaration, isAmbient) : '';
    const prefix = isAmbient ? 'export ' : '';
    if (node.type === 'TSEnumDeclaration' && node.const && (isAmbient || node.declare))
      return `${prefix}const enum ${text.slice(node.id.start, node.end)}\n`;
    if (node.type !== 'TSModuleDeclaration' || node.id.type === 'Literal' || !(isAmbient || node.declare)) return '';
    const inner = node.body?.body.map((child) => rewrite(child, true)).join('');
    return inner ? `${prefix}namespace ${text.slice(node.id.start, node.id.end)} {\n${inner}}\n` : '';
  };
  return parse(file, text, language)
    .program.body.map((node) => rewrite(node, false))
    .join('');
}

export function withoutAmbientEnums({ file, language }: Source, text: string): string {
  if (!mayHaveAmbientEnums(text)) return text;
  const enums = parse(file, text, language).program.body.filter(
    (node) => node.type === 'TSEnumDeclaration' && node.const && node.declare,
  );
  return applyEdits(
    text,
    enums.map(({ start, end }): Edit => ({ start, end, text: text.slice(start, end).replaceAll(/\S/g, ' ') })),
  );
}

/** The members of the ambient enums in some files, such as `Key.Enter`, with their values as JSON. */
export async function ambientValues(
  esbuild: EsbuildService,
  sources: readonly Source[],
): Promise<Record<string, string>> {
  const text = sources.map(ambientEnums).join('');
  if (text === '') return {};
  const members = parse('enums.ts', text).program.body.flatMap((node) => membersOf(node, ''));
  // esbuild works out the values, and inlines them into this list.
  const { code } = await esbuild.transform(`${text};[${members.join()}]`, { loader: 'ts', logLevel: 'silent' });
  const last = parse('enums.js', code).program.body.at(-1);
  const list =
    last?.type === 'ExpressionStatement' && last.expression.type === 'ArrayExpression' ? last.expression.elements : [];
  return Object.fromEntries(
    members.flatMap((member, index) => {
      const value = jsonOf(list[index]);
      return value === undefined ? [] : [[member, value]];
    }),
  );
}

function membersOf(node: Node, prefix: string): string[] {
  if (node.type === 'ExportNamedDeclaration') return node.declaration ? membersOf(node.declaration, prefix) : [];
  if (node.type === 'TSModuleDeclaration')
    return node.body?.body.flatMap((child) => membersOf(child, `${prefix}${dotted(node.id)}.`)) ?? [];
  if (node.type !== 'TSEnumDeclaration') return [];
  return node.body.members.flatMap(({ id }) => (id.type === 'Identifier' ? `${prefix}${node.id.name}.${id.name}` : []));
}

function dotted(name: Node): string {
  if (name.type === 'TSQualifiedName') return `${dotted(name.left)}.${name.right.name}`;
  return name.type === 'Identifier' ? name.name : '';
}

function jsonOf(node: Node | null | undefined): string | undefined {
  if (node?.type === 'Literal') return JSON.stringify(node.value);
  return node?.type === 'UnaryExpression' && node.argument.type === 'Literal' ? `-${jsonOf(node.argument)}` : undefined;
}
