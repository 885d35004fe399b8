// Puts `replace` and `transforms` between the disk and every step that reads a source.
import { BuildError, withFullPaths } from '../base/diagnostics.js';
import { once } from '../base/libraries.js';
import { inPackage } from '../base/paths.js';
import type { Jobs, Outcome } from '../cache/jobs.js';
import { keyOf } from '../cache/key.js';
import type { Around } from '../cache/task.js';
import type { Settings } from '../config/settings.js';
import type { Reader } from '../disk/reader.js';
import { scriptExtensions, targetOf, transformsOf } from '../disk/transformed.js';
import { Draft } from '../text/draft.js';
import type { PieceMap } from '../text/piece-map.js';
import { readAs, type Reading, type Rewriter, setRewriter, type Source } from '../text/read.js';
import { replaceIn, replaceText } from '../text/replace.js';
import { traced } from '../text/rewritten.js';
import { runTransforms, type Transformed } from './transform.js';

type Keys = Pick<Settings, 'replace' | 'transforms'>;

/** What a rule's jobs run in. Nothing if both keys are off. */
export function rewriting(jobs: Jobs, { replace, transforms }: Keys): Around | undefined {
  if (replace.length + transforms.length === 0) return undefined;
  const keys = { replace, transforms };
  return {
    key: keyOf(keys, jobs.workspace.base),
    run: (reader, work) => new JobRewriter(jobs, reader, keys).run(work),
  };
}

function replaced(reader: Reader, source: Source, reading: Reading, replace: Keys['replace']): Source {
  if (replace.length === 0 || inPackage(source.name)) return source;
  const language = reading === 'html' ? reading : source.language;
  const text = replaceText(reader, source.text, language, replace);
  if (text === source.text) return source;
  const map = once((): PieceMap => {
    const draft = Draft.ofSource(reader, { ...source, mapUrl: undefined }, true);
    const { map: made } = replaceIn(reader, draft, language, replace).finish();
    if (!made) throw new Error('A draft has lost its map.');
    return made;
  });
  return { ...source, text, rewritten: { original: source, map } };
}

/**
 * Compilers read their imports without waiting, and a transform takes its time. So a job that meets a file whose
 * transform has not run gets it as it is, and runs again once all such files are ready.
 */
class JobRewriter implements Rewriter {
  readonly #ready = new Map<string, Outcome<Transformed>>();
  readonly #missed = new Map<string, Reading>();
  readonly #maps = new Map<string, () => PieceMap>();

  constructor(
    private readonly jobs: Jobs,
    private readonly reader: Reader,
    private readonly keys: Keys,
  ) {
    setRewriter(reader, this);
  }

  async run<T>(work: () => T | Promise<T>): Promise<T> {
    const { warnings, workspace } = this.reader;
    for (;;) {
      const [result] = await Promise.allSettled([Promise.resolve().then(work)]);
      const missed = [...this.#missed];
      this.#missed.clear();
      await Promise.all(missed.map(([each, reading]) => this.prepare(each, reading)));
      const errors = [...this.#ready.keys()].toSorted().flatMap((each) => this.#ready.get(each)?.errors ?? []);
      if (errors.length > 0) throw new BuildError(withFullPaths(workspace.base, errors));
      const given = warnings.splice(0);
      if (missed.length > 0) continue;
      for (const warning of given) this.reader.warn(traced(this.reader, warning));
      if (result.status === 'fulfilled') return result.value;
      const error: unknown = result.reason;
      throw error instanceof BuildError ? new BuildError(error.errors.map((each) => traced(this.reader, each))) : error;
    }
  }

  /** Each file's transforms are a job of their own, so that an edit to one module of a chain costs one call. */
  async prepare(file: string, reading: Reading): Promise<void> {
    const { reader } = this;
    const { workspace } = reader;
    const { replace } = this.keys;
    const transforms = transformsOf(workspace, this.keys.transforms, file);
    if (transforms.length === 0 || this.#ready.has(file)) return;
    const key = keyOf([replace, transforms, reading, workspace.encoding], workspace.base);
    const outcome = await this.jobs.run(`transform ${key} ${workspace.name(file)}`, file, (own) =>
      runTransforms(own, replaced(own, readAs(own, file, reading), reading, replace), transforms),
    );
    this.#ready.set(file, outcome);
    reader.adopt(outcome.inputs, outcome.reuse);
  }

  rewrite(original: Source, reading: Reading): Source {
    const source = this.#rewritten(original, reading);
    if (source.rewritten) this.#maps.set(source.file, source.rewritten.map);
    return source;
  }

  #rewritten(original: Source, reading: Reading): Source {
    const { reader, keys } = this;
    if (transformsOf(reader.workspace, keys.transforms, original.file).length === 0)
      return replaced(reader, original, reading, keys.replace);
    const outcome = this.#ready.get(original.file);
    if (!outcome) this.#missed.set(original.file, reading);
    if (!outcome?.value) return original;
    const { text, language, map } = outcome.value;
    return { ...original, text, language, rewritten: { original, map: () => map } };
  }

  mapOf(file: string): PieceMap | undefined {
    return this.#maps.get(file)?.();
  }

  targetOf(file: string): 'js' | 'css' | undefined {
    return targetOf(this.reader.workspace, this.keys.transforms, file);
  }

  get extensions(): readonly string[] {
    return scriptExtensions(this.keys.transforms);
  }
}
