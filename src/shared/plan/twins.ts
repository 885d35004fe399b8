import { ancestors, asFolder, commonFolder, pathKey, withoutExtension } from '../base/paths.js';
import { kindOf } from './kinds.js';

/**
 * Where tsc, Sass or Less would have put the compiled forms of a chain's files: beside them, or in a folder that
 * mirrors the sources. The root of that mirror depends on all files that tsc saw, so each possible one counts.
 */
export function twinsOf(chain: readonly string[], mirrors: readonly string[]): Map<string, string> {
  const sources = chain.filter(
    (file) =>
      /^(?:typescript|sass|less)$/.test(kindOf(file) ?? '') &&
      !/\.d\.ts$|[\\/]node_modules[\\/].*\.(?:s[ac]|le)ss$/.test(file),
  );
  const roots = mirrors.length > 0 && sources.length > 0 ? ancestors(commonFolder(sources)).slice(0, 4) : [];
  const twins = new Map<string, string>();
  for (const source of sources) {
    const twin = withoutExtension(source) + (kindOf(source) === 'typescript' ? '.js' : '.css');
    const mirrored = mirrors.flatMap((mirror) =>
      roots.map((root) => asFolder(mirror) + twin.slice(asFolder(root).length)),
    );
    for (const file of [twin, ...mirrored]) twins.set(pathKey(file), source);
  }
  return twins;
}
