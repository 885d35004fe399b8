// What webpack gave an import chain, and a config cannot.
import { chainOf } from '../../chain.js';
import type { Note } from '../../description.js';
import type { Project } from '../../project.js';

export async function doubtsAbout(project: Project, entry: string): Promise<Note[]> {
  const { uses } = await chainOf(project, entry);
  const text = `${entry} calls require.context, which only webpack has. Import those files by name.`;
  return uses().hasContext ? [{ kind: 'doubt', text }] : [];
}
