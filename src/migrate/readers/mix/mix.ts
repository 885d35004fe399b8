// The calls of webpack.mix.js, as a production build carries them out.
import path from 'node:path';
import { isString } from '../../../shared/base/guards.js';
import type { Description, Keys, Note, Pipeline, Step } from '../../description.js';
import type { Project } from '../../project.js';
import type { MixCall } from './driver.js';
import { fileIn, hasExtension, into, recordOf, textsIn, tidy, withExtension } from './paths.js';
import { notesOn } from './settings.js';

const { posix } = path;
const SCRIPTS = /^(?:js|ts|typeScript|react|preact|coffee)$/;
const STYLES = /^(?:sass|standaloneSass|fastSass|less|stylus|postCss|css)$/;
const JOINS = /^(?:combine|scripts|babel|styles|minify)$/;
const COPIES = /^(?:copy|copyDirectory)$/;

export function defaultPublicPath({ reader, root }: Project): string {
  return reader.isFile(path.join(root, 'artisan')) ? 'public' : '.';
}

const keys = (values: Keys): Step => ({ plugin: 'keys', keys: values });

class Mix {
  readonly options: Record<string, unknown>;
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

  tidy(text: string): string {
    return tidy(this.project.root, text);
  }

  /** What webpack writes is always below the public folder, whether the path says so or not. */
  inPublic(dest: string): string {
    const file = this.tidy(dest.startsWith(this.project.root) ? dest : dest.replace(/^\/+/, ''));
    return `${file}/`.startsWith(`${this.publicPath}/`) ? file : posix.join(this.publicPath, file);
  }

  get maps(): Step[] {
    const [inProduction = true, , type] = this.calls.findLast(({ method }) => method === 'sourceMaps')?.args ?? [false];
    return inProduction === false
      ? []
      : [{ plugin: 'sourcemaps', args: [{ inline: isString(type) && type.includes('inline') }] }];
  }

  minify(file: string): Step[] {
    const isOff = file.endsWith('.css') ? this.options.cssNano === false : this.options.uglify === false;
    const given = recordOf(this.options.terser ?? this.options.uglify);
    const settings = file.endsWith('.js') && (given.terserOptions ?? given.uglifyOptions);
    return isOff || !/\.(?:js|css)$/.test(file)
      ? []
      : [{ plugin: settings ? 'terser' : 'minify', args: settings ? [settings] : [] }];
  }

  /** Calls with one output add to it. */
  compiled(): Pipeline[] {
    const byFile = new Map<string, Pipeline[]>();
    for (const call of this.calls) {
      const { method, args } = call;
      const [sources, [dest]] = [textsIn(args[0]).map((each) => this.tidy(each)), textsIn(args[1])];
      const isScript = SCRIPTS.test(method);
      if (!sources[0] || dest === undefined || !(isScript || STYLES.test(method))) continue;
      const file = fileIn(this.inPublic(dest), withExtension(sources[0], isScript ? '.js' : '.css'));
      const steps = isScript ? [{ plugin: 'module' }, keys({ globals: 'none' })] : this.styleSteps(call);
      byFile.set(file, [...(byFile.get(file) ?? []), { name: `mix.${method}()`, sources, steps }]);
    }
    return [...byFile].flatMap(([file, [first, ...more]]) => {
      if (!first) return [];
      const last = [...this.minify(file), ...this.maps];
      if (more.length === 0) return [{ ...first, ...into(file, first.steps, last) }];
      return [{ name: first.name, sources: [first, ...more], ...into(file, [], last) }];
    });
  }

  styleSteps({ method, args: [, , third, fourth] }: MixCall): Step[] {
    const { sassOptions, lessOptions, prependData, additionalData, data, processUrls, ...rest } = recordOf(third);
    const { implementation: _, ...settings } = { ...rest, ...recordOf(sassOptions ?? lessOptions) };
    const language = /sass/i.test(method) ? 'sass' : method;
    const prelude = textsIn([prependData, additionalData, data])[0];
    const plugins = [Array.isArray(third) ? third : (fourth ?? []), this.options.postCss ?? []].flat();
    const { reader, root } = this.project;
    const hasConfig = reader.list(root).some(({ name }) => /^(?:postcss\.config\.|\.postcssrc)/.test(name));
    const { autoprefixer = {} } = this.options;
    const copiesUrls = (processUrls ?? this.options.processCssUrls) !== false && !/^(?:standalone|fast)/.test(method);
    const steps: (Step | false)[] = [
      !/css/i.test(language) && { plugin: language, args: [settings] },
      language === 'sass' && prelude !== undefined && keys({ sass: { prelude } }),
      plugins.length > 0 ? { plugin: 'postcss', args: [plugins] } : hasConfig && { plugin: 'postcss' },
      autoprefixer !== false &&
        recordOf(autoprefixer).enabled !== false && {
          plugin: 'autoprefixer',
          args: [recordOf(recordOf(autoprefixer).options ?? autoprefixer)],
        },
      copiesUrls && keys({ urls: 'copy' }),
    ];
    return steps.filter((step) => step !== false);
  }

  /** These run after webpack, in their own order. */
  tasks({ method, args }: MixCall): Pipeline[] {
    const sources = textsIn(args[0]).map((each) => this.tidy(each));
    const dest = textsIn(args[1]).map((each) => this.tidy(each))[0];
    const common = { name: `mix.${method}()`, order: 'locale' } as const;
    if (JOINS.test(method)) {
      const joined = (from: string[], file: string): Pipeline => {
        const babel = file.endsWith('.js') && (method === 'babel' || args[2] === true) ? [{ plugin: 'babel' }] : [];
        const listed = from.map((each) => (this.isFolder(each) ? `${each}/**/*${posix.extname(file)}` : each));
        return { ...common, sources: listed, ...into(file, babel, this.minify(file)) };
      };
      return dest ? [joined(sources, dest)] : sources.map((file) => joined([file], file.replace(/\.\w+$/, '.min$&')));
    }
    if (!COPIES.test(method) || !dest) return [];
    return sources.map((source) => {
      if (
        this.isFolder(source) ||
        (!hasExtension(source) &&
          !source.includes('*') &&
          !this.project.reader.isFile(path.join(this.project.root, source)))
      )
        return { ...common, sources: [source], base: source, steps: [], out: dest };
      if (!hasExtension(dest) || this.isFolder(dest))
        return { ...common, sources: [source], steps: source.includes('**') ? [{ plugin: 'flatten' }] : [], out: dest };
      return {
        ...common,
        sources: [source],
        steps: [{ plugin: 'rename', args: [posix.basename(dest)] }],
        out: posix.dirname(dest),
      };
    });
  }

  isFolder(file: string): boolean {
    return this.project.reader.kind(path.join(this.project.root, file)) === 'folder';
  }

  /** Pages load the chunks of `extract`, so those files must exist, though each entry now holds its own packages. */
  chunks(scripts: readonly Pipeline[]): Pipeline[] {
    const folder = scripts.at(-1)?.out;
    const extracts = this.calls.filter(({ method }) => /^extract(?:Vendors)?$/.test(method));
    if (!folder || extracts.length === 0) return [];
    const vendors = extracts.map(({ args: [first, second] }) => {
      const [to] = textsIn([second, recordOf(first).to, isString(first) && first.endsWith('.js') && first]);
      return to ? this.inPublic(to.replace(/(?:\.js)?$/, '.js')) : posix.join(folder, 'vendor.js');
    });
    const [runtime] = textsIn(this.options.runtimeChunkPath);
    const files = new Set([posix.join(runtime ? this.inPublic(runtime) : folder, 'manifest.js'), ...vendors]);
    const banner = { js: '/* Pages still load this file. Its code is now in the entries. */' };
    return [...files].map((file) => ({ name: 'mix.extract()', sources: [], ...into(file, [], [keys({ banner })]) }));
  }
}

export function describeMix(
  project: Project,
  calls: readonly MixCall[],
): Omit<Description, 'origin'> & { entries: string[] } {
  const mix = new Mix(project, calls);
  const compiled = mix.compiled();
  const isScript = ({ name }: Pipeline): boolean => SCRIPTS.test(name.slice('mix.'.length, -2));
  const pipelines = [
    ...compiled,
    ...mix.chunks(compiled.filter(isScript)),
    ...calls.flatMap((call) => mix.tasks(call)),
  ];
  const isRead = ({ method }: MixCall): boolean => [SCRIPTS, STYLES, JOINS, COPIES].some((kind) => kind.test(method));
  const notes: Note[] = calls.filter((call) => !isRead(call)).flatMap(notesOn);
  const { manifest = 'mix-manifest.json' } = mix.options;
  return {
    pipelines,
    notes,
    manifests:
      isString(manifest) && pipelines.length > 0 ? [{ format: 'mix', file: posix.join(mix.publicPath, manifest) }] : [],
    entries: calls
      .filter(({ method }) => SCRIPTS.test(method))
      .flatMap(({ args }) => textsIn(args[0]).map((each) => mix.tidy(each))),
  };
}
