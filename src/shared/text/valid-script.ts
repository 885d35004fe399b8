import vm from 'node:vm';

/** Asks V8, which compiles the text and does not run it. */
export function isValidScript(code: string): boolean {
  try {
    return new vm.Script(code) instanceof vm.Script;
  } catch (error) {
    // What is nested too deeply for V8 is too deep for a browser.
    if (error instanceof RangeError) throw error;
    return false;
  }
}
