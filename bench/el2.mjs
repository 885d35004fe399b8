// usage: elements.mjs PACKAGE. Builds the components in the working folder with that package's sassPlugin(),
// and prints the milliseconds of the first build and of rebuilds after one Sass edit.
import fs from 'node:fs';
import vm from 'node:vm';
import * as esbuild from 'esbuild';
import { median } from './measure.mjs';

async function timed(action) {
  const started = performance.now();
  return [await action(), performance.now() - started];
}

function check({ outputFiles }, expected) {
  const sheets = [];
  vm.runInNewContext(outputFiles[0].text, {
    HTMLElement: Object,
    customElements: { define: (_, Element) => sheets.push(new Element().css) },
  });
  if (sheets.length !== 576 || !sheets[7].includes(expected)) throw new Error(`The components lack "${expected}".`);
}

let context;
const [result, first] = await timed(async () => {
  const { sassPlugin } = await import(process.argv[2]);
  context = await esbuild.context({
    entryPoints: ['index.ts'],
    bundle: true,
    write: false,
    plugins: [sassPlugin({ type: 'css-text', embedded: true })],
  });
  return context.rebuild();
});
check(result, 'padding: 28px');

const original = fs.readFileSync('e7.scss', 'utf8');
const rebuilds = [];
for (let top = 1; top <= 40; top++) {
  fs.writeFileSync('e7.scss', `${original}a { top: ${top}px }`);
  const [again, ms] = await timed(() => context.rebuild());
  check(again, `top: ${top}px`);
  rebuilds.push(ms);
}
fs.writeFileSync('e7.scss', original);
await context.dispose();
console.log(JSON.stringify({ first, rebuild: median(rebuilds) }));
