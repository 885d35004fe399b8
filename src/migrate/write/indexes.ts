// The indexes of hashed names that the old build wrote.
import path from 'node:path';
import type { UserConfig } from '../../shared/config/schema.js';
import type { Product } from '../simulate/index.js';

type Index = NonNullable<NonNullable<UserConfig['options']>['manifests']>[number];

/** gulp-rev's keys start where each file was written to, wherever the index goes. */
export function indexesAmong(products: readonly Product[]): Index[] {
  const hashed = products.filter(({ keys }) => keys.hash);
  return products
    .filter(({ kind }) => kind === 'index')
    .map(({ path: file, listed = [] }) => {
      const sources = new Map(listed.map(({ relative, parts }) => [relative, parts[0]?.file]));
      const folders = hashed
        .filter(({ relative, parts }) => sources.get(relative) === parts[0]?.file)
        .map((product) =>
          path.posix.join(product.path.slice(0, -product.relative.length), '.').replace(/(?<=.)\/$/, ''),
        );
      const bases = [...new Set(folders)].toSorted((a, b) => b.length - a.length);
      return { format: 'rev', file, ...(bases.some((base) => base !== path.posix.dirname(file)) && { bases }) };
    });
}
