// esbuild serves only what it emits itself, and a context's entry points are fixed when it is made. So each
// file of the first build gets an entry point, a slot, through which its current content is copied.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { BuildOptions, BuildResult, OnLoadArgs, OnResolveResult } from 'esbuild';
import { isString } from '../shared/base/guards.js';
import { digest } from '../shared/base/hash.js';
import { entriesOf, hasPlainEntryNames, workingFolder } from './host.js';

/** An empty file. It is the path of every slot, for plugins that read whatever path they are given. */
const EMPTY = fileURLToPath(new URL('slot', import.meta.url));

export class Slots {
  /** A slot's name is a relative path with no extension, so that no plugin takes it for a package, a script or a sheet. */
  readonly prefix: string;
  /** Absolute output paths by slot name. */
  readonly paths = new Map<string, string>();
  /** Whether there is only an empty module in `inject`, which carries the watch list, because no entry point can be added. */
  isInjected = false;
  /** The slots that we have filled in this run. An earlier plugin may answer for the others. */
  readonly filled = new Set<string>();
  #hasMetafile = true;
  #root = '.';

  /** `names` are the files' paths from the output folder. */
  constructor(
    readonly namespace: string,
    private readonly names: readonly string[],
  ) {
    this.prefix = `./${namespace}-slot-`;
  }

  resolve(name: string): OnResolveResult {
    return { path: EMPTY, suffix: `?${name}`, namespace: this.namespace, sideEffects: false };
  }

  /** Also of a slot that an earlier plugin has resolved to a path of its own. */
  nameOf({ path: file, suffix }: OnLoadArgs): string {
    return suffix ? suffix.slice(1) : `./${path.basename(file)}`;
  }

  /** The files that esbuild has written with our content. */
  get written(): string[] {
    return [...this.filled].flatMap((name) => this.paths.get(name) ?? []);
  }

  /** The options that add the slots. Where files cannot get one, a stand-in carries the watch list and fires live reload. */
  optionsFor(options: BuildOptions, outDir: string | undefined): BuildOptions {
    const { outfile, inject = [] } = options;
    this.#root = workingFolder(options);
    const entries = entriesOf(options);
    const [only] = entries;
    const standIn = `${this.prefix}signal`;
    // Entry points need `outdir`. This is the one case in which it gives exactly what `outfile` gives.
    const isPlainFile =
      outfile?.endsWith('.js') &&
      entries.length === 1 &&
      isString(only) &&
      /^[^*]*\.[cm]?[jt]sx?$/.test(only) &&
      !options.stdin &&
      !options.outExtension &&
      hasPlainEntryNames(options);
    if (outfile && isPlainFile) entries[0] = { in: only, out: path.basename(outfile, '.js') };
    this.isInjected = outDir === undefined || (options.outdir === undefined && !isPlainFile);
    if (this.isInjected || outDir === undefined) return { inject: [...inject, standIn] };

    const slots = (hasPlainEntryNames(options) ? this.names : []).map((out) => ({
      in: this.prefix + digest(out).slice(0, 16).replaceAll(/\W/g, '_'),
      out,
    }));
    for (const slot of slots) this.paths.set(slot.in, path.join(outDir, slot.out));
    // Only the metafile tells what `entryNames` made of the stand-in.
    this.#hasMetafile = slots.length > 0 || options.metafile === true;
    return {
      ...(outfile && { outdir: path.dirname(outfile), outfile: undefined }),
      ...(slots.length === 0 && { metafile: true }),
      entryPoints: [...entries, ...(slots.length > 0 ? slots : [{ in: standIn, out: `.${this.namespace}.signal` }])],
    };
  }

  /** Takes all traces of the slots out of a result, and removes the files of those that `keep` does not want. */
  clean(result: BuildResult, keep: (file: string) => boolean): void {
    const { metafile, outputFiles } = result;
    const isOurs = (name: string): boolean => name.includes(this.prefix.slice(2));
    const files = new Set(this.paths.values());
    for (const [name, file] of this.paths)
      if (!this.filled.has(name)) for (const ending of ['.js', '.js.map', '.css', '.css.map']) files.add(file + ending);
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
      else input.imports = input.imports.filter((each) => !isOurs(each.path) && each.path !== EMPTY);
    }
    if (!this.#hasMetafile) result.metafile = undefined;
    if (outputFiles) result.outputFiles = outputFiles.filter((file) => !files.has(file.path));
    else for (const file of files) if (!keep(file)) fs.rmSync(file, { force: true });
  }
}
