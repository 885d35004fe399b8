// What the entries of bundles import, where that changes the outputs: stylesheets, what only webpack knew, and files that the build itself makes.
import path from 'node:path';
import { chainOf, type Import } from '../chain.js';
import type { Note } from '../description.js';
import { INJECT_STYLES } from '../plugins/generated.js';
import { effectsOn } from '../plugins/webpack.js';
import type { Project } from '../project.js';
import type { Product, Simulation } from './index.js';
import { madePart, merged } from './item.js';

const { posix } = path;
const SHEET = /\.(?:s[ac]ss|css|less)$/;

export async function withImports(project: Project, simulation: Simulation): Promise<Simulation> {
  const { products, temporary } = simulation;
  const notes: Note[] = [...simulation.notes];
  const modules = new Map(simulation.modules);
  const extracted = new Set(products.flatMap(({ path: file, parts }) => (file.endsWith('.css') ? parts[0]?.file : [])));
  const needs = new Set(simulation.needs);
  const revived = new Set<Product>();
  const result: Product[] = [];
  for (const product of products) {
    const sheets: Import[] = [];
    let { keys } = product;
    for (const { file: entry, bundler = {} } of product.parts.filter(({ isEntry }) => isEntry)) {
      const chain = await chainOf(project, entry, modules.get(entry));
      const { imports } = chain;
      const { injectsStyles, webpack } = bundler;
      for (const effect of webpack ? await effectsOn(project, chain, webpack) : []) {
        // A package that the page loads by itself has a file of that name already.
        if (Object.keys(effect.modules ?? {}).some((file) => simulation.modules.has(file))) continue;
        keys = merged(keys, effect.keys ?? {});
        for (const name of effect.needs ?? []) needs.add(name);
        for (const [file, text] of Object.entries(effect.modules ?? {})) modules.set(file, text);
        if (effect.skipped) notes.push({ kind: 'doubt', text: `${entry}: ${effect.skipped}.` });
      }
      for (const { name } of imports) if (simulation.needsIfImported.has(name)) needs.add(name);
      if (injectsStyles)
        sheets.push(...imports.filter(({ name, file }) => SHEET.test(name) && !(file && extracted.has(file))));
      for (const made of [...products, ...temporary]) {
        if (made === product || !imports.some(({ file }) => made.path === file || made.path === `${file}.js`)) continue;
        if (temporary.includes(made)) revived.add(made);
        if (!posix.relative(posix.dirname(entry), made.path).startsWith('../')) continue;
        notes.push({
          kind: 'doubt',
          text: `${entry} imports ${made.path}, which another rule makes. It gets the file that is on disk, so it is one build behind, and fails if there is none. Let that rule write into the entry's folder or below it, or import its sources.`,
        });
      }
    }
    if (sheets.length > 0) modules.set(INJECT_STYLES.file, INJECT_STYLES.code);
    result.push(...(sheets.length > 0 ? injecting({ ...product, keys }) : [{ ...product, keys }]));
  }
  return { ...simulation, products: [...revived, ...result], notes, needs, modules };
}

/** One rule makes a script and a sheet of the chain. A second joins them, with the sheet turned into a script. */
function injecting(product: Product): Product[] {
  const stem = product.path.replace(/\.js$/, '.parts');
  const { hash, precompress, banner, footer, ...keys } = product.keys;
  const inner: Product = { ...product, kind: 'joined', path: `${stem}.js`, keys: { urls: 'copy', ...keys } };
  const outer: Product = {
    ...product,
    kind: 'joined',
    pipeline: { ...product.pipeline, name: `${product.pipeline.name}, whose script puts its styles into the page` },
    parts: [madePart(`${stem}.css`), madePart(`${stem}.js`)],
    keys: {
      transforms: [{ files: `${stem}.css`, use: `./${INJECT_STYLES.file}`, to: 'js' }],
      silence: [{ paths: [`${stem}.css`], warnings: ['own-folder'] }],
      minimize: keys.minimize,
      target: keys.target,
      sourcemap: keys.sourcemap,
      hash,
      precompress,
      banner,
      footer,
    },
  };
  return [inner, outer];
}
