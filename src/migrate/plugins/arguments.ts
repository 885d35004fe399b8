// Reads the recorded arguments of a plugin, which may be anything.
import path from 'node:path';
import { isRecord, isString } from '../../shared/base/guards.js';
import { semver } from '../../shared/base/libraries.js';
import { relativePosix } from '../../shared/base/paths.js';
import type { Call, Pattern } from '../description.js';
import type { Project } from '../project.js';

/** The first argument that is an object of options. */
export function optionsIn(args: readonly unknown[]): Record<string, unknown> {
  return args.filter(isRecord).find((arg) => Object.keys(arg).every((key) => !key.startsWith('$'))) ?? {};
}

export function recordOf(value: unknown): Record<string, unknown> {
  return isRecord(value) ? value : {};
}

export function textOf(value: unknown): string | undefined {
  return isString(value) ? value : undefined;
}

export function textsIn(value: unknown): string[] {
  return [value].flat(3).filter(isString);
}

export function isCall(value: unknown): value is Call {
  return isRecord(value) && isString(value.$call) && Array.isArray(value.args);
}

export function isPattern(value: unknown): value is Pattern {
  return isRecord(value) && isString(value.$pattern);
}

/** Whether a value can stand in a config. */
export function isPlain(value: unknown): boolean {
  return !/"\$(?:function|call|pattern)":/.test(JSON.stringify(value) ?? '');
}

/** From the project's root, however the old build wrote them. */
export function foldersIn({ root }: Project, value: unknown): string[] {
  return textsIn(value).map((folder) => relativePosix(root, path.resolve(root, folder)) || '.');
}

/** The versions of a package that the project asks for. */
export function rangeOf({ packageJson }: Project, name: string): string | undefined {
  return textOf({ ...recordOf(packageJson.dependencies), ...recordOf(packageJson.devDependencies) }[name]);
}

/** The lowest major version among those. */
export function majorOf(project: Project, name: string): number | undefined {
  return semver().coerce(rangeOf(project, name))?.major;
}

/** `gulp-sass`, `grunt-contrib-sass` and `sass` are one row. */
export function shortName(plugin: string): string {
  return plugin
    .replace(/^@[^/]+\/(?=g(?:ulp|runt)-)/, '')
    .replace(/^(?:gulp\d?-|grunt-(?:contrib-)?)/, '')
    .replaceAll(/(?<=[a-z])[A-Z]/g, '-$&')
    .toLowerCase();
}
