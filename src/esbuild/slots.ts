// esbuild serves only what it emits itself, and a context's entry points are fixed when it is made. So each
// file of the first build gets an entry point, a slot, through which its current content is copied.
import fs from 'node:fs';
import path from 'node:path';
import type { BuildOptions, BuildResult } from 'esbuild';
import { isString } from '../shared/base/guards.js';
import { relativePosix, withoutExtension } from '../shared/base/paths.js';
import { entriesOf, hasPlainEntryNames, workingFolder } from './host.js';

let instances = 0;

export class Slots {
  readonly namespace: string = `rulebundle${instances++ || ''}`;
  /** Absolute output paths by slot name. */
  readonly paths = new Map<string, string>();
  /** Without slots, one stand-in carries the watch list and fires live reload. */
  readonly standIn = '.rulebundle.signal';
  /** Whether the stand-in is an empty module in `inject`, because no entry point can be added. */
  readonly isInjected: boolean;
  readonly #saved: BuildOptions;
  readonly #root: string;

  /** Changes the options, until `restore()`. esbuild reads them once, after all plugins are set up. */
  constructor(
    private readonly options: BuildOptions,
    outDir: string | undefined,
    files: readonly string[],
  ) {
    const { entryPoints, outdir, outfile, inject, metafile } = options;
    this.#saved = { entryPoints, outdir, outfile, inject, metafile };
    this.#root = workingFolder(options);
    const entries = entriesOf(options);
    const [only] = entries;
    // Entry points need `outdir`. This is the one case in which it gives exactly what `outfile` gives.
    if (
      outfile?.endsWith('.js') &&
      entries.length === 1 &&
      isString(only) &&
      /^[^*]*\.[cm]?[jt]sx?$/.test(only) &&
      !options.stdin &&
      !options.outExtension &&
      hasPlainEntryNames(options)
    ) {
      entries[0] = { in: only, out: path.basename(outfile, '.js') };
      Object.assign(options, { outdir: path.dirname(outfile), outfile: undefined });
    }
    this.isInjected = options.outdir === undefined;
    if (this.isInjected || outDir === undefined) {
      options.inject = [...(inject ?? []), `${this.namespace}:${this.standIn}`];
      return;
    }
    for (const file of hasPlainEntryNames(options) ? files : []) this.paths.set(relativePosix(outDir, file), file);
    const names = this.paths.size > 0 ? [...this.paths.keys()] : [this.standIn];
    options.entryPoints = [
      ...entries,
      ...names.map((name) => ({ in: `${this.namespace}:${name}`, out: withoutExtension(name) })),
    ];
    // Only the metafile tells what `entryNames` made of the stand-in.
    if (this.paths.size === 0) options.metafile = true;
  }

  /** The options are the caller's object, which may be used again. */
  restore(): void {
    for (const [key, value] of Object.entries(this.#saved)) {
      if (value === undefined) Reflect.deleteProperty(this.options, key);
      else Reflect.set(this.options, key, value);
    }
  }

  /** Takes all traces of the slots out of a result, and removes the files of those that `keep` does not want. */
  clean(result: BuildResult, keep: (file: string) => boolean): void {
    const { metafile, outputFiles } = result;
    const isOurs = (name: string): boolean => name.startsWith(`${this.namespace}:`);
    const files = new Set(this.paths.values());
    for (const [name, output] of Object.entries(metafile?.outputs ?? {})) {
      if (
        Object.keys(output.inputs).every(isOurs) &&
        isOurs(output.entryPoint ?? Object.keys(output.inputs)[0] ?? '')
      ) {
        files.add(path.resolve(this.#root, name));
        delete metafile?.outputs[name];
      } else for (const input of Object.keys(output.inputs).filter(isOurs)) delete output.inputs[input];
    }
    for (const [name, input] of Object.entries(metafile?.inputs ?? {})) {
      if (isOurs(name)) delete metafile?.inputs[name];
      else input.imports = input.imports.filter((each) => !isOurs(each.path) && each.path !== this.standIn);
    }
    if (!this.#saved.metafile) result.metafile = undefined;
    if (outputFiles) result.outputFiles = outputFiles.filter((file) => !files.has(file.path));
    else for (const file of files) if (!keep(file)) fs.rmSync(file, { force: true });
  }
}
