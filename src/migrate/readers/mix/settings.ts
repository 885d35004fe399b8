// The calls of webpack.mix.js that hold for all outputs, wherever they stand.
import path from 'node:path';
import { isString } from '../../../shared/base/guards.js';
import type { Step } from '../../description.js';
import { recordOf, textsIn } from '../../plugins/arguments.js';
import type { Project } from '../../project.js';
import type { MixCall } from './driver.js';
import { tidy } from './paths.js';

export function defaultPublicPath({ reader, root }: Project): string {
  return reader.isFile(path.join(root, 'artisan')) ? 'public' : '.';
}

export class Settings {
  readonly options: Readonly<Record<string, unknown>>;
  readonly publicPath: string;

  constructor(
    readonly project: Project,
    readonly calls: readonly MixCall[],
  ) {
    const given = calls.flatMap(({ method, args: [first] }) => {
      if (method === 'setPublicPath') return [{ publicPath: first }];
      return method === 'options' ? [recordOf(first)] : [];
    });
    this.options = Object.assign({}, ...given);
    this.publicPath = this.tidy(textsIn(this.options.publicPath)[0] ?? defaultPublicPath(project));
  }

  argsOf(...methods: string[]): (readonly unknown[])[] {
    return this.calls.filter(({ method }) => methods.includes(method)).map(({ args }) => args);
  }

  tidy(text: string): string {
    return tidy(this.project.root, text);
  }

  kindOf(file: string): string {
    return this.project.reader.kind(path.join(this.project.root, file));
  }

  /** What webpack writes is always below the public folder, whether the path says so or not. */
  inPublic(dest: string): string {
    const file = this.tidy(dest.startsWith(this.project.root) ? dest : dest.replace(/^\/+/, ''));
    return `${file}/`.startsWith(`${this.publicPath}/`) ? file : path.posix.join(this.publicPath, file);
  }

  /** Each with its path from the root. */
  get aliases(): Record<string, string> {
    const ofWebpack = this.argsOf('webpackConfig').map(([config]) => recordOf(recordOf(config).resolve).alias);
    const all = [...ofWebpack, ...this.argsOf('alias').flat()].flatMap((each) => Object.entries(recordOf(each)));
    const pathOf = (to: string): string => {
      const file = this.tidy(to.startsWith(this.project.root) ? to : to.replace(/^\//, ''));
      return /^[./]/.test(to) || path.isAbsolute(to) || this.kindOf(file) !== 'none' ? file : `node_modules/${to}`;
    };
    return Object.fromEntries(all.flatMap(([name, to]) => (isString(to) ? [[name, pathOf(to)]] : [])));
  }

  get maps(): Step[] {
    const [inProduction = true, , type] = this.argsOf('sourceMaps').at(-1) ?? [false];
    const inline = isString(type) && type.includes('inline');
    return inProduction === false ? [] : [{ plugin: 'sourcemaps', args: [{ inline }] }];
  }

  minify(file: string): Step[] {
    const { cssNano, uglify, terser } = this.options;
    if (file.endsWith('.css')) return cssNano === false ? [] : [{ plugin: 'minify' }];
    const { terserOptions, uglifyOptions } = recordOf(terser ?? uglify);
    return uglify === false ? [] : [{ plugin: 'minify', args: [recordOf(terserOptions ?? uglifyOptions)] }];
  }
}
