// Plugins for PostCSS 5 and 6 call methods that its nodes no longer have.
import { isRecord } from '../../shared/base/guards.js';
import { semver } from '../../shared/base/libraries.js';
import { findPackage, readPackageJson } from '../../shared/disk/packages.js';
import { recordOf, textOf } from '../plugins/arguments.js';
import type { Mending } from './mending.js';

const FILE = 'rulebundle.old-postcss.cjs';
const CODE = `// Runs each plugin in the version of PostCSS that it was written for.
module.exports = ({ plugins }) => ({
  postcssPlugin: 'rulebundle.old-postcss',
  async Once(root, { parse, postcss: current, result }) {
    let css = root.toString();
    for (const [name, options] of Object.entries(plugins)) {
      const made = require(name);
      const plugin = (made.default || made)(options);
      const postcss = plugin.postcssVersion ? require(require.resolve('postcss', { paths: [require.resolve(name)] })) : current;
      const step = await postcss([plugin]).process(css, { from: result.opts.from, map: false });
      result.messages.push(...step.messages.filter(({ type }) => type.endsWith('dependency')));
      css = step.css;
    }
    root.removeAll().append(parse(css).nodes);
  },
});
`;

export const oldPostcss: Mending = ({ message }, { root, reader }) => {
  const isOld = (name: string): boolean => {
    const folder = name.startsWith('.') ? undefined : findPackage(reader, name, root);
    const range = folder && textOf(recordOf(readPackageJson(reader, folder)?.dependencies).postcss);
    return (semver().coerce(range)?.major ?? 8) < 8;
  };
  return (
    /PostCSS/.test(message) && {
      change({ postcss }) {
        const all = Object.entries(isRecord(postcss) ? postcss : {});
        const [first, end] = [all.findIndex(([name]) => isOld(name)), all.findLastIndex(([name]) => isOld(name)) + 1];
        const wrapper = [`./${FILE}`, { plugins: Object.fromEntries(all.slice(first, end)) }] as const;
        return end > 0 && { postcss: Object.fromEntries([...all.slice(0, first), wrapper, ...all.slice(end)]) };
      },
      modules: { [FILE]: CODE },
      advice: `Some PostCSS plugins are too old for PostCSS 8, so ${FILE} runs them in their own version. Source maps end there, until you update them.`,
    }
  );
};
