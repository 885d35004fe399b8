import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf } from '../base/diagnostics.js';
import { isRecord, isString, parseRecord } from '../base/guards.js';
import { Compiler, type SassApi } from './compiler.js';

/** One installed copy of Sass, and its running compiler. */
export class SassEngine {
  readonly api: SassApi;
  #running: Promise<Compiler> | undefined;

  /** Throws if this copy cannot be used. */
  constructor(private readonly folder: string) {
    const file = path.join(folder, 'package.json');
    const manifest = parseRecord(fs.readFileSync(file, 'utf8')) ?? {};
    this.api = createRequire(file)(isRecord(manifest.exports) && isString(manifest.name) ? manifest.name : folder);
    if (!Reflect.has(this.api, 'initAsyncCompiler')) throw new Error(`version ${String(manifest.version)} is too old.`);
  }

  /** Starts it if it is not running. */
  async compiler(): Promise<Compiler> {
    const known = this.#running;
    const isAlive = await known?.then(
      (compiler) => compiler.isAlive,
      () => false,
    );
    if (!isAlive && this.#running === known) this.#running = undefined;
    return (this.#running ??= this.#start());
  }

  /** Why a new compiler fails even on an empty stylesheet. Nothing if it works. */
  async whyBroken(): Promise<string | undefined> {
    try {
      const compiler = await this.#start();
      const options = {
        url: pathToFileURL(this.folder),
        importers: [],
        silenceDeprecations: [],
        fatalDeprecations: [],
      };
      await compiler.compile('', options).finally(() => compiler.stop());
      return undefined;
    } catch (error) {
      return messageOf(error);
    }
  }

  async stop(): Promise<void> {
    const running = this.#running;
    this.#running = undefined;
    await Promise.allSettled([running?.then((compiler) => compiler.stop())]);
  }

  async #start(): Promise<Compiler> {
    return new Compiler(this.api, await this.api.initAsyncCompiler());
  }
}
