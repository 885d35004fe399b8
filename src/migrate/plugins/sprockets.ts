// Sprockets compiles whatever a directive brings in, so these rows act on the file that asks, whatever its own type.
import { optionsIn, textOf } from './arguments.js';
import type { Row } from './effect.js';
import { coffee } from './scripts.js';

export const coffeeRails: Row = (args, project, step) =>
  [coffee(args, project, step)]
    .flat()
    .map((effect) => ({ ...effect, on: ['.js', '.coffee'], needs: ['coffeescript@1'] }));

export const erb: Row = (args) => {
  const options = optionsIn(args);
  const to = options.to === 'css' ? 'css' : 'js';
  const file = 'rulebundle.erb.mjs';
  const code = String.raw`// Fills in the asset helpers of Rails. Any other Ruby has to go.
const HELPER = /<%=\s*(?:asset|image|font)_(?:path|url)[ (]*(["'])(.*?)\1[ )]*-?%>/g;

export default function (text) {
  const filled = text.replace(HELPER, (tag, quote, name) => ${JSON.stringify(`${textOf(options.url) ?? '/assets'}/`)} + name);
  const [ruby] = /<%.*?%>/s.exec(filled) ?? [];
  if (ruby) throw new Error('Write the result of this Ruby in its place: ' + ruby);
  return filled;
}
`;
  return {
    on: ['.erb', `.${to}`],
    to: `.${to}`,
    keys: { transforms: [{ files: `**/*.${to}.erb`, use: `./${file}`, to }] },
    modules: { [file]: code },
  };
};
