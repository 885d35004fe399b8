// The messages of the Embedded Sass protocol, version 3, that a compilation without custom functions needs.
// The numbers are the field numbers of its protobuf definition.
import type { PbfWriter } from 'pbf';
import type { ImporterResult, Syntax } from 'sass';
import { toArray } from '../../base/guards.js';
import { pbf } from '../../base/libraries.js';
import type { CompileOptions, SassMessage, Span } from '../compiler.js';

type Field = readonly [number, string | number | boolean | Fields | undefined];
type Fields = readonly Field[];

function write(fields: Fields, writer: PbfWriter): void {
  for (const [tag, value] of fields) {
    if (typeof value === 'string') writer.writeBytesField(tag, Buffer.from(value));
    else if (typeof value === 'object') writer.writeMessage(tag, write, value);
    else if (value !== undefined) writer.writeVarintField(tag, Number(value));
  }
}

/** A packet is its length, the number of its compilation, and one message. */
export function packet(compilation: number, message: Field): Uint8Array {
  const writer = new (pbf().PbfWriter)();
  writer.writeRawMessage(
    (fields: Fields) => {
      writer.writeVarint(compilation);
      write(fields, writer);
    },
    [message],
  );
  return writer.finish();
}

const SYNTAXES: readonly Syntax[] = ['scss', 'indented', 'css'];

/** The importer of relative loads has the number 0, and those of the list count from 1. */
export function compileRequest(source: string, options: CompileOptions): Field {
  const importer = (each: CompileOptions['importers'][number], id: number): Fields =>
    'findFileUrl' in each && each.findFileUrl
      ? [[3, id]]
      : [
          [2, id],
          ...toArray('nonCanonicalScheme' in each ? each.nonCanonicalScheme : undefined).map((scheme): Field => [
            4,
            scheme,
          ]),
        ];
  const input: Fields = [
    [1, source],
    [2, options.url.href],
    [3, SYNTAXES.indexOf(options.syntax ?? 'scss')],
    [4, options.importer ? importer(options.importer, 0) : [[1, '.']]],
  ];
  return [
    2,
    [
      [2, input],
      [4, options.style === 'compressed'],
      [5, options.sourceMap],
      ...options.importers.map((each, index): Field => [6, importer(each, index + 1)]),
      [10, options.verbose],
      [11, options.quietDeps],
      [12, options.sourceMapIncludeSources],
      [13, options.charset],
      [14, !options.onWarning],
      ...options.fatalDeprecations.map((id): Field => [15, id]),
      ...options.silenceDeprecations.map((id): Field => [16, id]),
    ],
  ];
}

export type RequestKind = 'canonicalize' | 'load' | 'findFileUrl';
const RESPONSES: Record<RequestKind, number> = { canonicalize: 3, load: 4, findFileUrl: 5 };

/** `isCacheable` says that the answer did not depend on who asked. */
export function response(
  kind: RequestKind,
  id: number,
  result: URL | ImporterResult | Error | null,
  isCacheable: boolean,
): Field {
  let answer: Field = [2, result instanceof URL ? result.href : undefined];
  if (result instanceof Error) answer = [3, result.message];
  else if (result && 'contents' in result)
    answer = [
      2,
      [
        [1, result.contents],
        [2, SYNTAXES.indexOf(result.syntax)],
        [3, result.sourceMapUrl?.href],
      ],
    ];
  return [RESPONSES[kind], [[1, id], answer, [4, kind === 'load' ? undefined : isCacheable]]];
}

/** A message whose fields are decoded when they are asked for. */
class Message {
  readonly #fields = new Map<number, (number | Uint8Array)[]>();

  constructor(bytes: Uint8Array = new Uint8Array()) {
    const reader = new (pbf().PbfReader)(bytes);
    for (let tag = reader.nextField(); tag > 0; tag = reader.nextField()) {
      const values = this.#fields.get(tag) ?? [];
      if (reader.type === 0 || reader.type === 2)
        values.push(reader.type === 0 ? reader.readVarint() : reader.readBytes());
      this.#fields.set(tag, values);
    }
  }

  get tag(): number | undefined {
    return this.#fields.keys().next().value;
  }

  number(tag: number): number {
    return Number(this.#fields.get(tag)?.[0] ?? 0);
  }

  texts(tag: number): string[] {
    return (this.#fields.get(tag) ?? []).map((value) =>
      typeof value === 'number' ? '' : Buffer.from(value.buffer, value.byteOffset, value.length).toString(),
    );
  }

  text(tag: number): string {
    return this.texts(tag)[0] ?? '';
  }

  message(tag: number): Message | undefined {
    const [value] = this.#fields.get(tag) ?? [];
    return typeof value === 'object' ? new Message(value) : undefined;
  }
}

export type Received =
  | { readonly kind: 'done'; readonly css: string; readonly sourceMap: string; readonly loadedUrls: string[] }
  | { readonly kind: 'fault' | 'warning' | 'broken'; readonly message: SassMessage }
  | {
      readonly kind: RequestKind;
      readonly id: number;
      readonly importer: number;
      readonly url: string;
      readonly fromImport: boolean;
      readonly containingUrl: string;
    };

const REQUESTS: Partial<Record<number, RequestKind>> = { 4: 'canonicalize', 5: 'load', 6: 'findFileUrl' };
const DEBUG = 2;

export function decode(bytes: Uint8Array): Received {
  const outer = new Message(bytes);
  const { tag = 0 } = outer;
  const body = outer.message(tag) ?? new Message();
  const kind = REQUESTS[tag];
  if (kind)
    return {
      kind,
      id: body.number(1),
      importer: body.number(3),
      url: body.text(4),
      fromImport: body.number(5) === 1,
      containingUrl: body.text(6),
    };
  if (tag === 3) {
    const text = (body.number(2) === DEBUG ? '@debug: ' : '') + body.text(3);
    return {
      kind: 'warning',
      message: { text, span: spanOf(body.message(4)), stack: body.text(5), deprecation: body.text(7) || undefined },
    };
  }
  const [success, failure] = tag === 2 ? [body.message(2), body.message(3)] : [];
  if (success) return { kind: 'done', css: success.text(1), sourceMap: success.text(2), loadedUrls: body.texts(4) };
  if (failure)
    return {
      kind: 'fault',
      message: { text: failure.text(1), span: spanOf(failure.message(2)), stack: failure.text(3) },
    };
  return { kind: 'broken', message: { text: body.text(3) } };
}

function spanOf(span: Message | undefined): Span | undefined {
  const start = span?.message(2);
  const url = span?.text(4);
  return (
    span && {
      text: span.text(1),
      url: url && URL.canParse(url) ? new URL(url) : undefined,
      start: { line: start?.number(2) ?? 0, column: start?.number(3) ?? 0 },
      context: span.text(5),
    }
  );
}

/** The first whole packet at the start of some bytes, or else the number of bytes that it needs. */
export function firstPacket(bytes: Buffer): { compilation: number; message: Uint8Array; end: number } | number {
  if (bytes.subarray(0, 5).every((byte) => byte >= 0x80)) return bytes.length + 1;
  const reader = new (pbf().PbfReader)(bytes);
  const end = reader.readVarint() + reader.pos;
  return end > bytes.length ? end : { compilation: reader.readVarint(), message: bytes.subarray(reader.pos, end), end };
}
