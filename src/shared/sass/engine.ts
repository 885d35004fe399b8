import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { isRecord, isString, parseRecord } from '../base/guards.js';
import { ApiCompiler } from './api-compiler.js';
import type { Compiler, SassApi } from './compiler.js';
import { DirectCompiler } from './direct/compiler.js';

/** One installed copy of Sass, and its running compilers. */
export class SassEngine {
  readonly #require: NodeJS.Require;
  readonly #name: string;
  readonly #command: readonly string[];
  readonly #running = new Map<boolean, Promise<Compiler>>();

  /** Throws if this copy cannot be used. */
  constructor(folder: string) {
    const manifest = parseRecord(fs.readFileSync(path.join(folder, 'package.json'), 'utf8')) ?? {};
    this.#require = createRequire(path.join(folder, 'package.json'));
    this.#name = isRecord(manifest.exports) && isString(manifest.name) ? manifest.name : folder;
    this.#command = String(manifest['protocol-version']).startsWith('3.') ? this.#nativeCommand(folder) : [];
    if (this.#command.length === 0 && !('initAsyncCompiler' in this.api))
      throw new Error(`version ${String(manifest.version)} is too old.`);
  }

  get api(): SassApi {
    return this.#require(this.#name);
  }

  /** Starts it if it is not running. `needsApi` is for options that need Sass's JavaScript classes. */
  async compiler(needsApi: boolean): Promise<Compiler> {
    const [executable, ...args] = needsApi ? [] : this.#command;
    const key = executable === undefined;
    const known = this.#running.get(key);
    if (known && !(await known).isAlive && this.#running.get(key) === known) this.#running.delete(key);
    const running =
      this.#running.get(key) ??
      (executable === undefined ? this.#startApi() : Promise.resolve(new DirectCompiler(executable, args)));
    this.#running.set(key, running);
    return running;
  }

  async stop(): Promise<void> {
    const running = [...this.#running.values()];
    this.#running.clear();
    await Promise.allSettled(running.map(async (compiler) => (await compiler).stop()));
  }

  async #startApi(): Promise<Compiler> {
    return new ApiCompiler(this.api, await this.api.initAsyncCompiler());
  }

  /** How sass-embedded starts its compiler. Empty if this version does not tell, or needs a shell for it. */
  #nativeCommand(folder: string): string[] {
    try {
      const { compilerCommand }: { compilerCommand: string[] } = this.#require(
        path.join(folder, 'dist/lib/src/compiler-path.js'),
      );
      return compilerCommand.some((part) => part.endsWith('.bat')) ? [] : compilerCommand;
    } catch {
      return [];
    }
  }
}
