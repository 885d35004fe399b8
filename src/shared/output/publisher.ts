// Puts the builds of one config on disk.
import { type Diagnostic, diagnosticsOf } from '../base/diagnostics.js';
import { freshStat } from '../disk/disk.js';
import type { TypeCheck } from '../pipeline/types.js';
import type { Build } from './build.js';
import { intermediateFile, type OutputFile } from './bundle.js';
import { readManifest } from './manifest.js';
import type { Kind, Owner } from './owner.js';
import { clearWay, writeFiles, type WriteRequest } from './writer.js';

const isEmitted = ({ role }: OutputFile): boolean => role !== 'intermediate';

/** Each method returns its errors. */
export class Publisher {
  /** When the manifests that came with the checkout were written. */
  #inheritedAt: number | undefined;

  constructor(readonly owner: Owner) {}

  /** For a host that writes by itself: keeps copies of what it is about to replace. `paths` are others that it will write. */
  clearWay(build: Build, paths: readonly string[] = []): readonly Diagnostic[] {
    const files = build.files.filter(isEmitted);
    const known = new Set(files.map((file) => file.path));
    const empty = paths
      .filter((file) => !known.has(file))
      .map((file): OutputFile => ({ path: file, contents: Buffer.alloc(0), role: 'asset', origin: '' }));
    this.#noteInheritance(build);
    return errorsOf(() => {
      clearWay(this.owner, 'outputs', { files: [...files, ...empty] });
      const compiled = build.files.filter((file) => !isEmitted(file));
      clearWay(this.owner, 'intermediates', { files: compiled, isInherited: this.#isInherited });
    });
  }

  /** Writes a build's files, except those that the host has written, and removes the old ones. */
  write(build: Build, isWritten?: (file: OutputFile) => boolean): readonly Diagnostic[] {
    const { rules, outputs, sources, files } = build;
    if (build.errors.length > 0) return [];
    this.#noteInheritance(build);
    const folders = rules.map(({ out }) => out);
    const errors = this.#write(build, 'outputs', {
      files: files.filter(isEmitted),
      outputs: [
        ...outputs.map((output) => ({ files: output.files, keepHashed: output.rule.settings.keepHashed })),
        ...rules.flatMap(({ rule: { key, copies, settings } }) =>
          (copies ? files : []).flatMap((file) =>
            file.origin.startsWith(`${key} `) ? { files: [file], keepHashed: settings.keepHashed } : [],
          ),
        ),
      ],
      sources,
      folders,
      isWritten,
    });
    return errors.length > 0 ? errors : this.writeIntermediates(build);
  }

  /** Writes only what goes among the sources. */
  writeIntermediates(build: Build): readonly Diagnostic[] {
    const files = build.files.filter((file) => !isEmitted(file));
    this.#noteInheritance(build);
    return build.errors.length > 0 ? [] : this.#write(build, 'intermediates', { files, sources: build.sources });
  }

  /** Writes the `.d.ts` files of a type check. */
  writeDeclarations(build: Build, check: TypeCheck | undefined): readonly Diagnostic[] {
    const files = check?.files?.map(intermediateFile);
    return files ? this.#write(build, 'declarations', { files, sources: build.sources }) : [];
  }

  readonly #isInherited = (file: OutputFile): boolean =>
    !isEmitted(file) && !this.owner.lists(file.path) && (freshStat(file.path)?.mtimeMs ?? 0) < (this.#inheritedAt ?? 0);

  #write({ snapshot }: Build, kind: Kind, request: WriteRequest): readonly Diagnostic[] {
    const errors = errorsOf(() => writeFiles(this.owner, kind, { ...request, isInherited: this.#isInherited }));
    if (errors.length === 0) snapshot.expect(request.files.map((file) => file.path));
    return errors;
  }

  /** Compiled files have no manifests. Those that are no newer than the outputs of a build without a ledger are taken for its own. */
  #noteInheritance({ outputs }: Build): void {
    if (this.#inheritedAt !== undefined || outputs.length === 0) return;
    const manifests = this.owner.isNew ? outputs.slice(0, 100).map(({ spec }) => `${spec.stablePath}.json`) : [];
    const ours = manifests.filter((file) => readManifest(file) && readManifest(file)?.ruby === undefined);
    this.#inheritedAt = Math.max(0, ...ours.map((file) => (freshStat(file)?.mtimeMs ?? 0) + SAME_BUILD_MS));
  }
}

const SAME_BUILD_MS = 10_000;

function errorsOf(action: () => unknown): readonly Diagnostic[] {
  try {
    action();
    return [];
  } catch (error) {
    return diagnosticsOf(error);
  }
}
