// Talks to the native compiler of sass-embedded without its JavaScript layer, which takes a quarter of a
// second to load. That layer is only needed for custom functions.
import { ChildProcess, type ChildProcessByStdio, spawn } from 'node:child_process';
import { Socket } from 'node:net';
import path from 'node:path';
import type { Readable, Writable } from 'node:stream';
import type { CanonicalizeContext, CompileResult, FileImporter, Importer, ImporterResult } from 'sass';
import { messageOf } from '../../base/diagnostics.js';
import { type CompileOptions, type Compiler, SassFault } from '../compiler.js';
import { compileRequest, decode, firstPacket, packet, type Received, type RequestKind, response } from './protocol.js';

interface Compilation {
  readonly options: CompileOptions;
  readonly resolve: (result: CompileResult) => void;
  readonly reject: (error: Error) => void;
}

export class DirectCompiler implements Compiler {
  readonly cwd: string;
  isAlive = true;
  readonly #child: ChildProcessByStdio<Writable, Readable, null>;
  readonly #ended: Promise<void>;
  readonly #compilations = new Map<number, Compilation>();
  #count = 0;
  #chunks: Buffer[] = [];
  #missing = 0;

  constructor(executable: string, args: readonly string[]) {
    this.cwd = path.dirname(executable);
    this.#child = spawn(executable, [...args, '--embedded'], {
      cwd: this.cwd,
      stdio: ['pipe', 'pipe', 'ignore'],
      windowsHide: true,
    });
    this.#child.stdout.on('data', (chunk: Buffer) => this.#read(chunk));
    this.#child.stdin.on('error', () => this.#abandon());
    this.#ended = new Promise<void>((resolve) =>
      this.#child.on('exit', () => resolve()).on('error', () => resolve()),
    ).then(() => this.#abandon());
  }

  compile(source: string, options: CompileOptions): Promise<CompileResult> {
    return new Promise((resolve, reject) => {
      this.#compilations.set(++this.#count, { options, resolve, reject });
      this.#holdProcess(true);
      if (this.isAlive) this.#child.stdin.write(packet(this.#count, compileRequest(source, options)));
      else this.#abandon();
    });
  }

  stop(): Promise<void> {
    this.#holdProcess(true);
    this.#abandon();
    return this.#ended;
  }

  /** An idle compiler does not keep Node alive, in case a host ends without telling us. It exits when its input closes. */
  #holdProcess(holds: boolean): void {
    for (const handle of [this.#child, this.#child.stdout, this.#child.stdin]) {
      if (handle instanceof Socket || handle instanceof ChildProcess) handle[holds ? 'ref' : 'unref']();
    }
  }

  #abandon(reason = 'The Sass compiler ended unexpectedly.'): void {
    this.isAlive = false;
    this.#child.kill('SIGKILL');
    for (const { reject } of this.#compilations.values()) reject(new Error(reason));
    this.#compilations.clear();
  }

  #read(chunk: Buffer): void {
    this.#chunks.push(chunk);
    if ((this.#missing -= chunk.length) > 0) return;
    let bytes = Buffer.concat(this.#chunks);
    let next = firstPacket(bytes);
    for (; typeof next !== 'number'; next = firstPacket(bytes)) {
      this.#handle(next.compilation, decode(next.message));
      bytes = bytes.subarray(next.end);
    }
    this.#chunks = [bytes];
    this.#missing = next - bytes.length;
  }

  #handle(number: number, received: Received): void {
    const compilation = this.#compilations.get(number);
    if (received.kind === 'broken') this.#abandon(`The Sass compiler refused a request: ${received.message.text}`);
    else if (!compilation) return;
    else if ('importer' in received) void this.#answer(number, compilation.options, received);
    else if (received.kind === 'warning') compilation.options.onWarning?.(received.message);
    else {
      this.#compilations.delete(number);
      this.#holdProcess(this.#compilations.size > 0);
      if (received.kind !== 'done') compilation.reject(new SassFault(received.message));
      else
        compilation.resolve({
          css: received.css,
          loadedUrls: received.loadedUrls.map((url) => new URL(url)),
          sourceMap: received.sourceMap ? JSON.parse(received.sourceMap) : undefined,
        });
    }
  }

  async #answer(
    number: number,
    options: CompileOptions,
    request: Extract<Received, { kind: RequestKind }>,
  ): Promise<void> {
    let isCacheable = true;
    const context: CanonicalizeContext = {
      fromImport: request.fromImport,
      get containingUrl() {
        isCacheable = false;
        return request.containingUrl ? new URL(request.containingUrl) : null;
      },
    };
    const importer = [options.importer, ...options.importers][request.importer];
    const result = await ask(importer, request.kind, request.url, context).catch(
      (error: unknown) => new Error(messageOf(error)),
    );
    if (this.isAlive) this.#child.stdin.write(packet(number, response(request.kind, request.id, result, isCacheable)));
  }
}

async function ask(
  importer: Importer | FileImporter | undefined,
  kind: RequestKind,
  url: string,
  context: CanonicalizeContext,
): Promise<URL | ImporterResult | null> {
  if (!importer) return null;
  if (importer.findFileUrl) return importer.findFileUrl(url, context);
  return kind === 'load' ? importer.load(new URL(url)) : importer.canonicalize(url, context);
}
