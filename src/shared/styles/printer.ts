import type { SourceMapLine } from '@jridgewell/sourcemap-codec';
import { codec } from '../base/libraries.js';
import type { Draft } from '../text/draft.js';

/** Makes a new text of stretches of a draft, taken in order, and of text between them. */
export class Printer {
  #code = '';
  /** The stretch that is still to be copied. It grows while its neighbours are copied too. */
  #from = 0;
  #to = 0;
  /** Pairs of offsets: one in the new text, then one in the draft. */
  readonly #marks: number[] = [];

  constructor(private readonly draft: Draft) {}

  copy(start: number, end: number): void {
    if (start !== this.#to) {
      this.#flush();
      this.#from = start;
    }
    this.#to = end;
  }

  add(text: string): void {
    if (text === '') return;
    this.#flush();
    this.#code += text;
  }

  /** Maps what comes next to an offset in the draft. */
  mark(offset: number): void {
    if (this.draft.wantsMap) this.#marks.push(this.#code.length + this.#to - this.#from, offset);
  }

  finish(): Draft {
    this.#flush();
    const { draft } = this;
    if (!draft.wantsMap) return draft.withCode(this.#code);
    const [inNew, inOld] = [positionsIn(this.#code), positionsIn(draft.code)];
    const lines: SourceMapLine[] = [];
    for (let index = 0; index < this.#marks.length; index += 2) {
      const [line, column] = inNew(this.#marks[index] ?? 0);
      while (lines.length <= line) lines.push([]);
      lines[line]?.push([column, 0, ...inOld(this.#marks[index + 1] ?? 0)]);
    }
    return draft.next(this.#code, { mappings: codec().encode(lines), names: [] });
  }

  #flush(): void {
    this.#code += this.draft.code.slice(this.#from, this.#to);
    this.#from = this.#to;
  }
}

/** Gives lines and columns, from 0, for offsets that never go back. */
export function positionsIn(text: string): (offset: number) => [line: number, column: number] {
  let [line, start, end] = [0, 0, text.indexOf('\n')];
  return (offset) => {
    for (; end !== -1 && end < offset; end = text.indexOf('\n', start)) {
      line++;
      start = end + 1;
    }
    return [line, offset - start];
  };
}
