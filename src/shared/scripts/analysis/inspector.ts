// Analyzes large scripts on a second thread, while the first serves the compilers and the small files.
import os from 'node:os';
import type { Worker } from 'node:worker_threads';
import { ownRequire } from '../../base/libraries.js';
import { withLazyParse } from '../../text/parser.js';
import type { Inspection } from '../script.js';
import { inspect } from './inspect.js';

/** A thread takes as long to start as this much text takes to analyze. */
const WORTH_A_THREAD = 1_000_000;
const LARGE = 100_000;

export interface Question {
  readonly text: string;
  readonly injected: readonly string[];
}

/** Whatever goes wrong on the thread, the work is done here instead, which also gives the right error. */
export class Inspector {
  #worker: Worker | undefined;
  #isBroken = os.availableParallelism() < 2 || process.versions.pnp !== undefined;
  #seen = 0;
  /** In the order in which the thread answers. */
  readonly #waiting: ((answer: Inspection | undefined) => void)[] = [];

  async inspect(text: string, injected: readonly string[]): Promise<Inspection> {
    const isLarge = text.length >= LARGE && (this.#seen += text.length) >= WORTH_A_THREAD;
    return (isLarge && !this.#isBroken ? await this.#ask({ text, injected }) : undefined) ?? inspect(text, injected);
  }

  async stop(): Promise<void> {
    const worker = this.#worker;
    [this.#worker, this.#seen] = [undefined, 0];
    await worker?.removeAllListeners('exit').terminate();
  }

  #ask(question: Question): Promise<Inspection | undefined> {
    return new Promise((resolve) => {
      this.#waiting.push(resolve);
      try {
        this.#worker ??= this.#start();
        this.#worker.postMessage(question, []);
      } catch {
        this.#giveUp();
      }
    });
  }

  #start(): Worker {
    // Where address space is short, starting a thread ends the process.
    if (!withLazyParse('', {}, () => true)) throw new RangeError('There is no room for a thread.');
    const threads: typeof import('node:worker_threads') = ownRequire('node:worker_threads');
    const options = { execArgv: [], resourceLimits: { maxYoungGenerationSizeMb: 12 } };
    const worker = new threads.Worker(new URL('inspector-thread.js', import.meta.url), options);
    worker.on('error', () => this.#giveUp()).on('exit', () => this.#giveUp());
    return worker.on('message', (answer: Inspection | undefined) => {
      this.#waiting.shift()?.(answer);
      // Its memory is free before the outputs are joined, which is when most is in use.
      if (this.#waiting.length === 0) void this.stop();
    });
  }

  #giveUp(): void {
    this.#isBroken = true;
    for (const resolve of this.#waiting.splice(0)) resolve(undefined);
  }
}
