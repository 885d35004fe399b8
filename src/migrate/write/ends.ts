// Some bundles open a function in their first file, and close it in their last. Neither is a script by itself.
import path from 'node:path';
import { decode } from '../../shared/disk/decode.js';
import { isValidScript } from '../../shared/text/valid-script.js';
import type { Project } from '../project.js';
import type { Product } from '../simulate/index.js';
import { merged, type Part } from '../simulate/item.js';

const MOST_BYTES = 10_000;

/** Turns such files into `banner` and `footer`. */
export function withEnds({ root, reader }: Project, product: Product): Product {
  const { parts, keys } = product;
  const textOf = (part: Part | undefined): string => {
    const file = path.resolve(root, part?.file ?? '.');
    return reader.isFile(file) && reader.size(file) < MOST_BYTES ? decode(reader, file) : '';
  };
  if (!product.path.endsWith('.js') || parts.length < 3) return product;
  const [banner, footer] = [textOf(parts[0]), textOf(parts.at(-1))];
  if (isValidScript(banner) || !isValidScript(`${banner}\n${footer}`)) return product;
  return {
    ...product,
    parts: parts.slice(1, -1),
    keys: merged({ banner: banner.trim(), footer: footer.trim() }, keys),
  };
}
