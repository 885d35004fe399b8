import { fail } from '../../shared/base/diagnostics.js';
import type { ImportType, SassPluginOptions } from './options.js';

/** The text of a module that stands for CSS. `nonce` is an expression. */
export function makeModule(css: string, type: ImportType, nonce?: string): string {
  if (typeof type === 'function') return type(css, nonce);
  if (type === 'css' || type === 'local-css') return css;
  if (type === 'css-text') return `export default ${JSON.stringify(css)};\n`;
  if (type === 'lit-css') {
    const escaped = css.replaceAll(/[\\`$\r]/g, (character) => (character === '\r' ? '\\r' : `\\${character}`));
    return `import { css } from "lit-element/lit-element.js";\nexport default css\`${escaped}\`;\n`;
  }
  if (type !== 'style')
    fail(
      `"${String(type)}" is not a type of sassPlugin().`,
      'Use css, local-css, style, css-text, lit-css or a function.',
    );
  return [
    `export const css = ${JSON.stringify(css)};`,
    'const element = document.createElement("style");',
    ...(nonce ? [`element.setAttribute("nonce", ${nonce});`] : []),
    'element.textContent = css;',
    'document.head.appendChild(element);\n',
  ].join('\n');
}

export function nonceExpression(nonce: string | undefined): string | undefined {
  return !nonce || /^(?:window|globalThis|process)\./.test(nonce) ? nonce : JSON.stringify(nonce);
}

const RESERVED = new Set(
  `await break case catch class const continue debugger default delete do else enum export extends false finally for function
  if implements import in instanceof interface let new null package private protected public return static super switch this
  throw true try typeof var void while with yield`.split(/\s+/),
);

function safeName(name: string): string {
  const camel = name.replaceAll(/-+([a-z])/g, (_, letter: string) => letter.toUpperCase()).replaceAll(/[^\w$]+/g, '_');
  return RESERVED.has(camel) || /^\d/.test(camel) ? `_${camel}` : camel;
}

/** The exports of a CSS module, whose class names come as JSON. */
export function classExports(json: string, namedExports: SassPluginOptions['namedExports']): string {
  const lines = [`export default ${json};`];
  if (!namedExports) return lines.join('\n');
  const rename =
    namedExports === true ? (name: string): string => name : namedExports === 'safe' ? safeName : namedExports;
  const classes: Record<string, unknown> = JSON.parse(json);
  const taken = new Map<string, string>();
  for (const [name, value] of Object.entries(classes)) {
    const exported = rename(name);
    if (!exported || exported === 'default') continue;
    if (taken.has(exported))
      fail(
        `The classes "${taken.get(exported)}" and "${name}" would both be exported as "${exported}".`,
        'Rename one of them, or change "namedExports".',
      );
    taken.set(exported, name);
    lines.push(
      `const class${taken.size} = ${JSON.stringify(value)}; export { class${taken.size} as ${JSON.stringify(exported)} };`,
    );
  }
  return lines.join('\n');
}
