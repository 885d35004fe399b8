// Vue's single-file components become a transform, which calls the compiler of the project's version of Vue.
import { semver } from '../../shared/base/libraries.js';
import { findPackage, readPackageJson } from '../../shared/disk/packages.js';
import type { Project } from '../project.js';
import { rangeOf, textOf } from './arguments.js';
import type { Effect, VueLoader } from './effect.js';

const FILE = 'rulebundle.vue.mjs';

/** The one that is installed, else the lowest that the project asks for. */
export function vueVersion(project: Project): string | undefined {
  const folder = findPackage(project.reader, 'vue', project.root);
  const installed = folder && textOf(readPackageJson(project.reader, folder)?.version);
  return semver().coerce(installed ?? rangeOf(project, 'vue'))?.version;
}

const styles = (prelude: string): string => String.raw`
async function stylesOf({ styles }, { path, addDependency }, id) {
  let all = '';
  for (let { content, lang, scoped, file = path } of styles) {
    if (lang === 'scss' || lang === 'sass') {
      const findFileUrl = (url) => new URL(url.replace(/^~/, 'node_modules/'), import.meta.url);
      const { css, loadedUrls } = (await import('sass')).compileString(${prelude}content, {
        url: pathToFileURL(file),
        syntax: lang === 'sass' ? 'indented' : 'scss',
        importers: [{ findFileUrl }],
        style: 'compressed',
        charset: false,
        logger: { warn() {} },
      });
      for (const url of loadedUrls) addDependency(fileURLToPath(url));
      [content, lang] = [css, undefined];
    }
    const options = { source: content, filename: file, id, scoped: !!scoped, isProd: true, preprocessLang: lang };
    const { code, dependencies = [] } = checked(sfc.compileStyle(options));
    for (const file of dependencies) addDependency(file);
    all += code;
  }
  return all.trim() && 'document.head.appendChild(document.createElement("style")).textContent = ' + JSON.stringify(all);
}

function checked(result) {
  const [error] = result.errors ?? [];
  if (error) throw new Error(error.message ?? error.msg ?? error);
  return result;
}
`;

const OWN_COMPILER = `
// Version 2.5 opens a MessageChannel if it sees one, and the process would never end.
const { MessageChannel } = globalThis;
let compiler;
try {
  globalThis.MessageChannel = undefined;
  compiler = createRequire(import.meta.url)('vue-template-compiler');
} finally {
  globalThis.MessageChannel = MessageChannel;
}
`;

const VUE_3 = `const { descriptor } = checked(sfc.parse(text, { filename: path }));
  const { template, script, scriptSetup } = withSources(descriptor, context);
  const isScoped = descriptor.styles.some(({ scoped }) => scoped);
  const templateOptions = { id, filename: path, isProd: true, scoped: isScoped, preprocessLang: template?.lang };
  let code = scriptSetup ? sfc.compileScript(descriptor, { id, isProd: true, inlineTemplate: true, templateOptions }).content : (script?.content ?? '');
  // rewriteDefault loses the bracket of "export default ({})".
  const { declaration } = sfc.babelParse(code, { sourceType: 'module' }).program.body.find(({ type }) => type === 'ExportDefaultDeclaration') ?? {};
  const bracket = declaration?.extra?.parenStart;
  if (bracket) code = code.slice(0, bracket) + ' Object' + code.slice(bracket);
  const lines = [sfc.rewriteDefault(code, '__sfc__')];
  if (template && !scriptSetup)
    lines.push(checked(sfc.compileTemplate({ ...templateOptions, source: template.content })).code, '__sfc__.render = render');
  if (isScoped) lines.push('__sfc__.__scopeId = ' + JSON.stringify(id));
  lines.push('export default __sfc__');`;

const vue2 = (
  hasOwnCompiler: boolean,
  isCommonJs: boolean,
): string => `const descriptor = sfc.parse({ source: text, filename: path });
  const { template, script, scriptSetup } = withSources(descriptor, context);
  const { content = '', bindings } = scriptSetup ? sfc.compileScript(descriptor, { id, isProd: true }) : (script ?? {});
  const lines = [
    ${isCommonJs ? '' : "'var module = { exports: {} }',\n    "}sfc.rewriteDefault(content, '__default__'),
    'var __sfc__ = Object.keys(module.exports).length > 0 ? module.exports : __default__',
    'var __options__ = typeof __sfc__ === "function" ? __sfc__.options : __sfc__',
  ];
  if (template) {
    const isFunctional = !!template.attrs.functional;
    const options = { source: template.content, filename: path, preprocessLang: template.lang, isProduction: true, isFunctional };
    const { code } = checked(sfc.compileTemplate({ ...options, bindings, transformAssetUrls: true, prettify: false${hasOwnCompiler ? ', compiler' : ''} }));
    lines.push('(function () {' + code, '__options__.render = render; __options__.staticRenderFns = staticRenderFns; __options__._compiled = true })()');
    if (isFunctional) lines.push('__options__.functional = true');
  }
  if (descriptor.styles.some(({ scoped }) => scoped)) lines.push('__options__._scopeId = ' + JSON.stringify(id));
  lines.push('${isCommonJs ? 'module.exports = ' : 'export default '}__sfc__');`;

/** `hasSass` tells whether a component has styles in Sass. */
export function vueComponents(version: string, { isCommonJs, globalStyles }: VueLoader, hasSass: boolean): Effect {
  const isThird = semver().major(version) >= 3;
  // Later compilers give code that these cannot run.
  const hasOwnCompiler = semver().lt(version, '2.7.0');
  const prelude = globalStyles
    ? `${JSON.stringify(`@import ${JSON.stringify(globalStyles)}`)} + (lang === 'sass' ? '\\n' : ';') + `
    : '';
  const code = `// Compiles a Vue single-file component into a module that also puts its styles into the page.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { relative, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import sfc from '@vue/compiler-sfc';
${hasOwnCompiler ? OWN_COMPILER : ''}
export default async function (text, context) {
  const { path } = context;
  const name = relative(fileURLToPath(new URL('.', import.meta.url)), path).replaceAll('\\\\', '/');
  const id = 'data-v-' + createHash('sha256').update(name).digest('hex').slice(0, 8);
  ${isThird ? VUE_3 : vue2(hasOwnCompiler, isCommonJs === true)}
  return [...lines, await stylesOf(descriptor, context, id)].join('\\n;');
}

function withSources(descriptor, { path, addDependency }) {
  const { template, script, scriptSetup, styles } = descriptor;
  if ([script, scriptSetup, ...styles].some((block) => block?.module || /^tsx?$|coffee/.test(block?.lang)))
    throw new Error('CSS modules, and scripts in another language, need more code in ${FILE}.');
  for (const block of [template, ...styles].filter((each) => each?.src)) {
    const file = block.src.startsWith('.') ? resolve(path, '..', block.src) : createRequire(path).resolve(block.src.replace(/^~/, ''));
    addDependency(file);
    Object.assign(block, { content: readFileSync(file, 'utf8'), file });
  }
  if (script?.src) script.content = 'import __src__ from ' + JSON.stringify(script.src) + '; export default __src__';
  return descriptor;
}
${styles(prelude)}`;
  return {
    keys: { transforms: [{ files: '**/*.vue', use: `./${FILE}`, to: 'js' }] },
    needs: [
      `@vue/compiler-sfc@${isThird ? version : '2'}`,
      ...(hasOwnCompiler ? [`vue-template-compiler@${version}`] : []),
      ...(hasSass ? ['sass'] : []),
    ],
    modules: { [FILE]: code },
  };
}
