// What a source asks for by name.
import { kindOf } from '../../shared/plan/kinds.js';
import { languageOf } from '../../shared/text/comments.js';
import { directivesIn } from '../../shared/text/directives.js';
import type { Project } from '../project.js';
import { importsIn } from '../sheet-imports.js';
import { textOf } from './files.js';

/** The names in its directives, and in a stylesheet's imports. */
export function namesAskedBy(project: Project, file: string): string[] {
  const text = textOf(project, file);
  const required = directivesIn(text, kindOf(file) && languageOf(file)).flatMap(({ verb, names }) =>
    /^(?:require|prepend|append)$/.test(verb) ? names : [],
  );
  return [...required, ...(/\.(?:s[ac]ss|less|styl)$/.test(file) ? importsIn(text, file) : [])];
}

/** A path without what an import may leave out. */
export function stemOf(file: string): string {
  return file
    .replace(/(?:\.(?:[cm]?[jt]sx?|s[ac]ss|less|styl|css|coffee|es6|jst|ejs|eco|erb))+$/, '')
    .replace(/(^|\/)_(?=[^/]*$)/, '$1')
    .replace(/\/index$/, '');
}
