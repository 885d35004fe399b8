import path from 'node:path';
import { digest } from '../base/hash.js';
import { ancestors, asFolder, relativePosix, toPosix } from '../base/paths.js';
import type { Disk } from './disk.js';

/**
 * What a piece of work depended on. A key is a letter and a name: `f` a file's content, `k` whether a
 * path exists, `d` a folder's entries, `r` where a link leads, `e` an environment variable.
 */
export type Inputs = Readonly<Record<string, string>>;

/** The disk as seen from the project. It gives files names that are the same in every checkout folder. */
export class Workspace {
  readonly #answers = new Map<string, string>();
  readonly #prefix: string;

  constructor(
    readonly disk: Disk,
    readonly base: string,
    /** The encoding of sources that are not Unicode. */
    readonly encoding?: string,
  ) {
    this.#prefix = asFolder(base);
  }

  /** The path from the base, with forward slashes. A package that is linked in is named by its link. */
  name(file: string): string {
    if (file.startsWith(this.#prefix)) return toPosix(file.slice(this.#prefix.length));
    const start = file.indexOf(`${path.sep}node_modules${path.sep}`);
    const links = start === -1 ? [] : ancestors(this.base).map((folder) => path.join(folder, file.slice(start)));
    const link = this.disk.kind(file) === 'none' ? undefined : links.find((other) => this.disk.real(other) === file);
    return relativePosix(this.base, link ?? file) || '.';
  }

  resolve(name: string): string {
    return path.sep === '/' && !name.startsWith('.') && !name.startsWith('/')
      ? this.#prefix + name
      : path.resolve(this.base, name);
  }

  /** What the input with this key is now. */
  answer(key: string): string {
    let answer = this.#answers.get(key);
    if (answer === undefined) this.#answers.set(key, (answer = this.#ask(key[0], key.slice(1))));
    return answer;
  }

  isCurrent(inputs: Inputs): boolean {
    for (const key in inputs) if (inputs[key] !== this.answer(key)) return false;
    return true;
  }

  #ask(question: string | undefined, name: string): string {
    // Answers are stored in the cache, and a variable may hold a secret.
    if (question === 'e') return digest(process.env[name] ?? '');
    const file = this.resolve(name);
    if (question === 'f') return this.disk.fingerprint(file);
    if (question === 'k') return this.disk.kind(file);
    if (question === 'r') return this.name(this.disk.real(file));
    try {
      // No scan takes a dot name, and editors make them all the time.
      return digest(JSON.stringify(this.disk.list(file).filter((entry) => !entry.name.startsWith('.'))));
    } catch {
      return 'unreadable';
    }
  }
}
