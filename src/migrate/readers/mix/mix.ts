// The calls of webpack.mix.js, as a production build carries them out.
import path from 'node:path';
import { isString } from '../../../shared/base/guards.js';
import type { Pipeline, Step } from '../../description.js';
import { recordOf, textsIn } from '../../plugins/arguments.js';
import type { Project } from '../../project.js';
import type { MixCall, Reading } from './driver.js';
import { chainOf, chunksOf } from './entries.js';
import { notesOn } from './notes.js';
import { copyOf, fileIn, into, withExtension } from './paths.js';
import { Settings } from './settings.js';

const { posix } = path;
const SCRIPTS = /^(?:js|ts|typeScript|react|preact|coffee)$/;
const STYLES = /^(?:sass|standaloneSass|fastSass|less|stylus|postCss|css)$/;
const JOINS = /^(?:combine|scripts|babel|styles|minify)$/;
const COPIES = /^(?:copy|copyDirectory)$/;

const sourcesOf = (mix: Settings, { args }: MixCall): string[] => textsIn(args[0]).map((each) => mix.tidy(each));

/** The calls of one kind by their output, since several can add to one. */
function byOutput(mix: Settings, kind: RegExp, extension: string): [string, MixCall[]][] {
  const found = new Map<string, MixCall[]>();
  for (const call of mix.calls.filter(({ method }) => kind.test(method))) {
    const [[source], [dest]] = [sourcesOf(mix, call), textsIn(call.args[1])];
    if (source === undefined || dest === undefined) continue;
    const file = fileIn(mix.inPublic(dest), withExtension(source, extension));
    found.set(file, [...(found.get(file) ?? []), call]);
  }
  return [...found];
}

function styleSteps({ options }: Settings, { method, args: [, , third, fourth] }: MixCall): Step[] {
  const { sassOptions, lessOptions, stylusOptions, data, processUrls, ...rest } = recordOf(third);
  const settings = { prependData: data, ...rest, ...recordOf(sassOptions ?? lessOptions ?? stylusOptions) };
  const language = /sass/i.test(method) ? 'sass' : method;
  const plugins = [Array.isArray(third) ? third : (fourth ?? []), options.postCss ?? []].flat();
  const prefixing = recordOf(options.autoprefixer);
  const copiesUrls = (processUrls ?? options.processCssUrls) !== false && !/^(?:standalone|fast)/.test(method);
  const steps: (Step | false)[] = [
    !/css/i.test(language) && { plugin: language, args: [settings] },
    { plugin: 'postcss', args: plugins.length > 0 ? [plugins] : [] },
    options.autoprefixer !== false &&
      prefixing.enabled !== false && { plugin: 'autoprefixer', args: [recordOf(prefixing.options ?? prefixing)] },
    copiesUrls && { plugin: 'keys', keys: { urls: 'copy' } },
  ];
  return steps.filter((step) => step !== false);
}

/** These run after webpack, in their own order. */
function afterWebpack(mix: Settings, call: MixCall): Pipeline[] {
  const { method, args } = call;
  const sources = sourcesOf(mix, call);
  const [dest] = textsIn(args[1]).map((each) => mix.tidy(each));
  const name = `mix.${method}()`;
  if (COPIES.test(method) && dest) {
    const flatten = (source: string): Step[] => (source.includes('**') ? [{ plugin: 'flatten' }] : []);
    return sources.map((source) => copyOf(mix.project, name, source, dest, flatten(source)));
  }
  if (!JOINS.test(method)) return [];
  const joined = (from: string[], file: string): Pipeline => ({
    name,
    sources: from.map((each) => (mix.kindOf(each) === 'folder' ? `${each}/**/*${posix.extname(file)}` : each)),
    order: 'locale',
    ...into(file, method === 'babel' || args[2] === true ? [{ plugin: 'babel' }] : [], mix.minify(file)),
  });
  return dest ? [joined(sources, dest)] : sources.map((file) => joined([file], file.replace(/\.\w+$/, '.min$&')));
}

export function describeMix(project: Project, calls: readonly MixCall[]): Reading {
  const mix = new Settings(project, calls);
  const last = (file: string): Step[] => [...mix.minify(file), ...mix.maps];
  const entries: string[] = [];
  const scripts = byOutput(mix, SCRIPTS, '.js').map(([file, own]) => {
    const files = own.flatMap((call) => sourcesOf(mix, call));
    entries.push(...files);
    const { sources, steps } = chainOf(mix, file, files);
    return { name: `mix.${own[0]?.method}()`, sources, ...into(file, steps, last(file)) };
  });
  const styles = byOutput(mix, STYLES, '.css').map(([file, own]) => {
    const name = `mix.${own[0]?.method}()`;
    const sources = own.map((call) => ({ name, sources: sourcesOf(mix, call), steps: styleSteps(mix, call) }));
    return { name, sources, ...into(file, [], last(file)) };
  });
  const chunks = scripts.slice(-1).flatMap(({ out }) => chunksOf(mix, out));
  const pipelines = [...scripts, ...chunks, ...styles, ...calls.flatMap((call) => afterWebpack(mix, call))];
  const isRead = ({ method }: MixCall): boolean => [SCRIPTS, STYLES, JOINS, COPIES].some((kind) => kind.test(method));
  const { manifest = 'mix-manifest.json' } = mix.options;
  const index = isString(manifest) && pipelines.length > 0 && posix.join(mix.publicPath, manifest);
  return {
    pipelines,
    notes: calls.filter((call) => !isRead(call)).flatMap((call) => notesOn(mix, call)),
    manifests: index ? [{ format: 'mix', file: index }] : [],
    entries,
  };
}
