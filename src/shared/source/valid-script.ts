import vm from 'node:vm';

/** Asks V8, which compiles the text and does not run it. */
export function isValidScript(code: string): boolean {
  try {
    return new vm.Script(code) instanceof vm.Script;
  } catch {
    return false;
  }
}
