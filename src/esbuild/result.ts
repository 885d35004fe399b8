import path from 'node:path';
import type { BuildResult, OutputFile as EsbuildFile } from 'esbuild';
import type { Build } from '../shared/output/build.js';
import { hashOf, type OutputFile } from '../shared/output/bundle.js';
import { relativePosix } from '../shared/base/paths.js';
import { freshStat } from '../shared/disk/disk.js';

export function emittedFiles({ files }: Build): OutputFile[] {
  return files.filter(({ role }) => role !== 'intermediate');
}

/** Lists a build's files in esbuild's `outputFiles` and `metafile`, where those are asked for. */
export function addToResult({ outputFiles, metafile }: BuildResult, build: Build, root: string): void {
  const files = emittedFiles(build);
  outputFiles?.push(...files.map(toEsbuildFile));
  if (!metafile) return;
  for (const file of files)
    metafile.outputs[relativePosix(root, file.path)] = {
      bytes: file.contents.length,
      inputs: {},
      imports: [],
      exports: [],
    };
  // Tools that watch by the metafile need all that was read.
  for (const file of build.snapshot.list().files)
    metafile.inputs[relativePosix(root, file)] ??= { bytes: freshStat(file)?.size ?? 0, imports: [] };
  for (const {
    files: [bundle],
    units,
  } of build.outputs) {
    const output = bundle && metafile.outputs[relativePosix(root, bundle.path)];
    for (const { source, scripts = [], style } of units) {
      const name = relativePosix(root, source.file);
      const pieces = style ? [style] : scripts.map(({ piece }) => piece);
      metafile.inputs[name] ??= { bytes: freshStat(source.file)?.size ?? 0, imports: [] };
      if (output)
        output.inputs[name] = { bytesInOutput: pieces.reduce((sum, { code }) => sum + Buffer.byteLength(code), 0) };
    }
  }
}

function toEsbuildFile(file: OutputFile): EsbuildFile {
  return {
    path: path.normalize(file.path),
    contents: new Uint8Array(file.contents),
    hash: hashOf(file).slice(0, 11),
    get text() {
      return Buffer.from(this.contents).toString();
    },
  };
}
