// A config in TypeScript is compiled with the project files that it imports, so it needs no loader in the project.
import { createRequire, isBuiltin } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { compileFunction } from 'node:vm';
import { fail } from '../../base/diagnostics.js';
import type { EsbuildService } from '../../base/esbuild-service.js';
import { isRecord } from '../../base/guards.js';
import { splitSpecifier } from '../../disk/packages.js';
import { failToFind, findProjectPackage } from '../../disk/project-packages.js';
import type { Reader } from '../../disk/reader.js';

export async function loadTypedConfig(reader: Reader, esbuild: EsbuildService, file: string): Promise<unknown> {
  const folder = path.dirname(file);
  const { outputFiles } = await esbuild
    .build({
      entryPoints: [file],
      absWorkingDir: folder,
      bundle: true,
      packages: 'external',
      platform: 'node',
      format: 'cjs',
      write: false,
      logLevel: 'silent',
      tsconfigRaw: {},
      define: { 'import.meta.url': JSON.stringify(pathToFileURL(file).href), 'import.meta.dirname': '__dirname' },
      plugins: [
        {
          name: 'inputs',
          setup: (build) =>
            build.onLoad({ filter: /./ }, (each): undefined => {
              reader.watch(each.path);
            }),
        },
      ],
    })
    .catch((error: unknown) => {
      const [first] = isRecord(error) && Array.isArray(error.errors) ? error.errors : [];
      if (!first?.location) throw error;
      const { file: name, line, column, lineText } = first.location;
      reader.limitReuse('never');
      reader.list(path.dirname(path.resolve(folder, name)));
      return fail(first.text, 'Correct the PostCSS config.', {
        file: path.resolve(folder, name),
        line,
        column: column + 1,
        lineText,
      });
    });
  const require = (id: string): unknown => {
    const [name] = splitSpecifier(id);
    if (!isBuiltin(id) && !findProjectPackage(reader, name, folder)) failToFind(name, 'The PostCSS config');
    return createRequire(file)(id);
  };
  const module: { exports: unknown } = { exports: {} };
  const run = compileFunction(outputFiles?.[0]?.text ?? '', [
    'module',
    'exports',
    'require',
    '__dirname',
    '__filename',
  ]);
  run(module, module.exports, require, folder, file);
  return isRecord(module.exports) && 'default' in module.exports ? module.exports.default : module.exports;
}
