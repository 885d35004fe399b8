import fs from 'node:fs';
import path from 'node:path';
import { ancestors, isInside, pathKey } from '../base/paths.js';
import { freshStat } from '../disk/disk.js';
import type { OutputFile } from './bundle.js';
import { assetUsers } from './evidence.js';
import { type Kind, type Owner, placer } from './owner.js';

export interface PruneRequest {
  readonly files: readonly OutputFile[];
  /** The same files by output, with the number of its earlier hashed versions that stay. */
  readonly outputs?: readonly { readonly files: readonly OutputFile[]; readonly keepHashed: number }[];
  /** Sources are never removed, even if we once wrote them. */
  readonly sources?: ReadonlyMap<string, unknown>;
  /** Folders below these go when they become empty. */
  readonly folders?: readonly string[];
}

/** Removes the unchanged files of a ledger that are not `current`. Returns those that stay ours, with their hashes. */
export function prune(
  owner: Owner,
  kind: Kind,
  request: PruneRequest,
  current: ReadonlyMap<string, string>,
): Map<string, string> {
  const { sources, folders = [] } = request;
  const ledger = owner.ledgers[kind];
  const placeOf = placer();
  const versions = new Map<string, readonly (readonly string[])[]>();
  for (const { files, keepHashed } of request.outputs ?? []) {
    const stable = files[0]?.stablePath && placeOf(files[0].stablePath);
    if (!stable) continue;
    const own = files.filter(({ role }) => role !== 'manifest').map((file) => placeOf(file.path));
    const earlier = (ledger.versions.get(stable) ?? []).filter(
      ([bundle = '']) => bundle !== own[0] && bundle !== stable && freshStat(bundle),
    );
    const all = [...(own[0] === stable ? [] : [own]), ...earlier.slice(0, keepHashed)];
    if (all.length > 0) versions.set(stable, all);
  }
  ledger.versions = versions;

  const wanted = new Set([...current.keys()].map((file) => pathKey(file)));
  const kept = new Set([...versions.values()].flat(2));
  // A folder that has become a link since may lead to anything.
  const old = [...ledger.hashes].filter(
    ([file]) =>
      !wanted.has(pathKey(file)) && !sources?.has(pathKey(file)) && placeOf(file) === file && owner.wrote(file),
  );
  const stale = new Set(old.map(([file]) => file).filter((file) => !kept.has(file)));
  const others = stale.size > 0 ? owner.others(kind) : [];
  const isListed = assetUsers(stale);
  for (const file of stale) {
    const isShared = others.some(({ hashes }) => hashes.get(file) === ledger.hashes.get(file)) || isListed(file);
    if (isShared || remove(file, folders)) continue;
    kept.add(file);
  }
  return new Map(old.filter(([file]) => kept.has(file)));
}

function remove(file: string, outs: readonly string[]): boolean {
  try {
    fs.rmSync(file, { force: true });
  } catch {
    return false;
  }
  try {
    for (const folder of ancestors(path.dirname(file)))
      if (!outs.includes(folder) && outs.some((out) => isInside(out, folder))) fs.rmdirSync(folder);
  } catch {
    // The folder still holds files.
  }
  return true;
}
