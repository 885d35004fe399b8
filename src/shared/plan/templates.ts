// Gives each file of `ng_templates` its key.
import path from 'node:path';
import type { Rule } from '../config/load.js';
import type { PlannedSource } from './find.js';

/** Takes the templates in their final order. */
export function withTemplateKeys({ templates }: Rule, sources: readonly PlannedSource[]): PlannedSource[] {
  const { module = 'templates', root = '', standalone = false } = templates ?? {};
  const prefix = root === '' || root.endsWith('/') ? root : `${root}/`;
  return sources.map((source, index) => ({
    ...source,
    template: {
      key: prefix + path.posix.join(source.dir, path.basename(source.file)),
      module,
      makesModule: standalone && index === 0,
    },
  }));
}
