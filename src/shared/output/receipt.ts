// A receipt says what the last run saw, wrote and reported. While all of that holds, a new process
// needs neither the pieces nor the joining. Line 1 is a checksum of line 2 and of the settings.
import { type Build, type Summary, summarize } from './build.js';
import { type Config, loadConfig, rootOf } from '../config/load.js';
import { EsbuildService } from '../base/esbuild-service.js';
import { digest } from '../base/hash.js';
import type { Options } from '../config/options.js';
import { tryToKeep } from '../disk/atomic.js';
import { Disk, readIfThere } from '../disk/disk.js';
import { Reader } from '../disk/reader.js';
import { type Inputs, Workspace } from '../disk/workspace.js';
import { Store } from './store.js';

interface Receipt {
  /** By the folder that their names start at. */
  readonly inputs: readonly (readonly [string, Inputs])[];
  readonly summary: Summary;
}

function checksum(config: Config, store: Store, body: string): string {
  return digest(
    JSON.stringify([store.tools, config, Object.values(store.publisher.owner.ledgers).map(({ text }) => text)]) + body,
  );
}

/** Call it once a build without errors has been written. */
export function writeReceipt(store: Store, build: Build): void {
  if (!store.receipt || !build.config) return;
  const inputs = build.snapshot.lasting();
  if (!inputs) return;
  const summary = summarize(build);
  const outputs = summary.outputs.map((output) => ({ ...output, cached: true, milliseconds: 0 }));
  const body = JSON.stringify({ inputs, summary: { ...summary, outputs } } satisfies Receipt);
  tryToKeep(store.receipt, `${checksum(build.config, store, body)}\n${body}`);
}

/** What a build would report, if it would write nothing. `options` must be plain data. */
export function recall(options: Options): { config: Config; summary: Summary } | undefined {
  if (options.force) return undefined;
  try {
    const disk = new Disk();
    const config = loadConfig(new Reader(new Workspace(disk, rootOf(options, {}))), options, {});
    const store = new Store(config, options, {}, new EsbuildService().version);
    const [header, body] = (store.receipt && readIfThere(store.receipt)?.toString().split('\n')) || [];
    if (body === undefined || header !== checksum(config, store, body)) return undefined;
    const { inputs, summary }: Receipt = JSON.parse(body);
    const { owner } = store.publisher;
    const holds =
      inputs.every(([base, seen]) => new Workspace(disk, base).isCurrent(seen)) &&
      Object.values(owner.ledgers).every(({ hashes }) => [...hashes.keys()].every((file) => owner.wrote(file)));
    return holds ? { config, summary } : undefined;
  } catch {
    // The build will say what is wrong.
    return undefined;
  }
}
