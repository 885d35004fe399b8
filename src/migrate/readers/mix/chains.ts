// What webpack and browserify gave an import chain, and a config cannot.
import { chainOf } from '../../chain.js';
import type { Note } from '../../description.js';
import type { Project } from '../../project.js';

export async function doubtsAbout(project: Project, entry: string): Promise<Note[]> {
  const { imports, code } = await chainOf(project, entry);
  const component = imports.find(({ name }) => name.endsWith('.vue'))?.name;
  const variable = /\bprocess\.env\.MIX_\w+/.exec(code)?.[0];
  const texts = [
    component &&
      `imports Vue single-file components, such as ${component}. They cannot be moved: keep a tool that compiles them for this entry.`,
    variable && `reads ${variable}. Give it a value with "define".`,
    code.includes('webpackContext(') && 'calls require.context, which only webpack has. Import those files by name.',
  ];
  return texts.flatMap((text) => (text ? [{ kind: 'doubt', text: `${entry} ${text}` }] : []));
}
