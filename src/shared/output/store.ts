import path from 'node:path';
import type { Config } from '../config/load.js';
import { nameHash } from '../base/hash.js';
import { libraryVersion } from '../base/libraries.js';
import type { Host, Options } from '../config/options.js';
import { Owner } from './owner.js';
import { Publisher } from './publisher.js';
import { realPath, relativePosix } from '../base/paths.js';
import { Pack } from '../cache/pack.js';

/** A hash of all our own code, which the build script fills in. */
declare const SOURCE_HASH: string;

/** What is kept between the builds of one config. */
export class Store {
  readonly id: string;
  /** The versions of everything that makes pieces. */
  readonly tools: string;
  readonly pack?: Pack;
  /** The path of the receipt. */
  readonly receipt?: string;
  readonly publisher: Publisher;

  constructor(config: Config, options: Options, host: Host, esbuildVersion: string) {
    const { base, cacheDir, file } = config;
    this.id = Store.idOf(config);
    this.tools = toolVersions(esbuildVersion);
    const inCache = (name: string): string | undefined => cacheDir && path.join(cacheDir, name);
    const owner = file ? path.basename(file) : '';
    // Two configs given as objects can only be told apart by what they say.
    const writer =
      typeof options.config === 'object'
        ? options.config.watch.map(({ out, name, paths }) => [out, name, paths])
        : owner;
    const place = host.outDir ? nameHash(relativePosix(base, realPath(host.outDir))) : 'out';
    this.publisher = new Publisher(new Owner(base, nameHash(JSON.stringify(writer)), place));
    const pack = inCache(`pieces-${nameHash(owner)}.pack`);
    if (pack) this.pack = new Pack(pack, this.tools);
    this.receipt = inCache(`receipt-${nameHash(owner)}.txt`);
  }

  static idOf({ base, file, cacheDir }: Config): string {
    return JSON.stringify([base, file, cacheDir]);
  }
}

function toolVersions(esbuildVersion: string): string {
  return JSON.stringify([
    SOURCE_HASH,
    esbuildVersion,
    ...['oxc-minify', 'oxc-parser', 'sass', 'sass-embedded', '@swc/core'].map(libraryVersion),
  ]);
}
