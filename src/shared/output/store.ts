import path from 'node:path';
import type { Config } from '../config/load.js';
import { isString } from '../base/guards.js';
import { nameHash } from '../base/hash.js';
import { libraryVersion, ownVersion } from '../base/libraries.js';
import type { Host, Options } from '../config/options.js';
import { Ledger } from './ledger.js';
import { realPath, relativePosix } from '../base/paths.js';
import { Pack } from '../cache/pack.js';

/** What is kept between the builds of one config, in its cache folder if it has one. */
export class Store {
  readonly id: string;
  /** The versions of everything that makes pieces. */
  readonly tools: string;
  readonly pack?: Pack;
  /** The path of the receipt. */
  readonly receipt?: string;
  readonly outputs: Ledger;
  readonly intermediates: Ledger;
  readonly declarations: Ledger;

  constructor(config: Config, options: Options, host: Host, esbuildVersion: string) {
    const { base, cacheDir, file } = config;
    this.id = Store.idOf(config);
    this.tools = toolVersions(esbuildVersion);
    const inCache = (name: string): string | undefined => cacheDir && path.join(cacheDir, name);
    const owner = file ? path.basename(file) : '';
    // Two configs given as objects can only be told apart by what they say.
    const writer = [
      isString(options.config)
        ? owner
        : (options.config?.watch.map(({ out, name, paths }) => [out, name, paths]) ?? owner),
      cacheDir && relativePosix(cacheDir, base),
    ];
    const place = host.outDir && relativePosix(base, realPath(host.outDir));
    this.outputs = new Ledger(inCache(`written-${nameHash(JSON.stringify([writer, place]))}.json`), base);
    this.intermediates = new Ledger(inCache(`compiled-${nameHash(JSON.stringify(writer))}.json`), base);
    this.declarations = new Ledger(inCache(`declared-${nameHash(JSON.stringify(writer))}.json`), base);
    const pack = inCache(`pieces-${nameHash(owner)}.pack`);
    if (pack) this.pack = new Pack(pack, this.tools);
    this.receipt = inCache(`receipt-${nameHash(owner)}.txt`);
  }

  get ledgers(): Ledger[] {
    return [this.outputs, this.intermediates, this.declarations];
  }

  static idOf({ base, file, cacheDir }: Config): string {
    return JSON.stringify([base, file, cacheDir]);
  }
}

function toolVersions(esbuildVersion: string): string {
  // The name of this file holds a hash of our own code.
  const own = [path.basename(import.meta.url), ownVersion()];
  return JSON.stringify([
    ...own,
    esbuildVersion,
    ...['oxc-minify', 'oxc-parser', 'sass', 'sass-embedded', '@swc/core'].map(libraryVersion),
  ]);
}
