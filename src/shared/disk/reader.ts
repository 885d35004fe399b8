import path from 'node:path';
import { type Diagnostic, fail, messageOf } from '../base/diagnostics.js';
import { type FolderEntry, MAX_SOURCE_BYTES, type PathKind } from './disk.js';
import type { Inputs, Workspace } from './workspace.js';

/** Later warnings go without their line, which in a minimized file is the whole file. */
const MAX_FRAMES = 25;

/** Where a result may be reused: in any process, in this one, or nowhere. */
export type Reuse = 'disk' | 'memory' | 'never';

/**
 * The only way in which build steps touch the file system. It records every answer that it gives, so the
 * cache key and the watch list cannot miss anything that a step saw.
 */
export class Reader {
  readonly inputs: Record<string, string> = {};
  readonly warnings: Diagnostic[] = [];
  reuse: Reuse = 'disk';

  constructor(readonly workspace: Workspace) {}

  name(file: string): string {
    return this.workspace.name(file);
  }

  kind(file: string): PathKind {
    this.#record(`k${this.name(file)}`);
    return this.workspace.disk.kind(file);
  }

  isFile(file: string): boolean {
    return this.kind(file) === 'file';
  }

  size(file: string): number {
    return this.workspace.disk.size(file);
  }

  list(folder: string): readonly FolderEntry[] {
    this.#record(`d${this.name(folder)}`);
    try {
      return this.workspace.disk.list(folder);
    } catch (error) {
      return fail(`Cannot list the folder: ${messageOf(error)}`, 'Check its permissions, or name other folders.', {
        file: folder,
      });
    }
  }

  real(file: string): string {
    this.#record(`r${this.name(file)}`);
    return this.workspace.disk.real(file);
  }

  env(name: string): string {
    this.#record(`e${name}`);
    return process.env[name] ?? '';
  }

  /** Depends on a file's content, or on its absence, without reading it here. */
  watch(file: string): void {
    this.#record(`f${this.name(file)}`);
  }

  bytes(file: string): Buffer {
    if (this.size(file) > MAX_SOURCE_BYTES) {
      this.watch(file);
      fail(
        `${this.name(file)} is larger than the limit of 64 MiB for one source.`,
        'Leave it out with an ignore rule, or split it.',
        { file },
      );
    }
    try {
      const { bytes, hash } = this.workspace.disk.read(file);
      const key = `f${this.name(file)}`;
      if ((this.inputs[key] ??= hash) !== hash) this.limitReuse('never');
      return bytes;
    } catch (error) {
      this.watch(file);
      this.limitReuse('never');
      return fail(
        `Cannot read ${this.name(file)}: ${messageOf(error)}`,
        'Check that it exists and that you may read it.',
        { file },
      );
    }
  }

  warn(given: Diagnostic): void {
    const warning = this.warnings.length < MAX_FRAMES ? given : { ...given, lineText: undefined };
    const { file } = warning;
    this.warnings.push(file && path.isAbsolute(file) ? { ...warning, file: this.name(file) } : warning);
  }

  /** Depends on all that another job did. */
  adopt(inputs: Inputs, reuse: Reuse): void {
    for (const [key, answer] of Object.entries(inputs))
      if ((this.inputs[key] ??= answer) !== answer) this.limitReuse('never');
    if (reuse !== 'disk') this.limitReuse(reuse);
  }

  limitReuse(reuse: Exclude<Reuse, 'disk'>): void {
    if (this.reuse !== 'never') this.reuse = reuse;
  }

  #record(key: string): string {
    return (this.inputs[key] ??= this.workspace.answer(key));
  }
}
