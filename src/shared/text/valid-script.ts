import vm from 'node:vm';

/** Asks V8, which compiles the text and does not run it. */
export function isValidScript(code: string): boolean {
  try {
    return new vm.Script(code) instanceof vm.Script;
  } catch (error) {
    // Nesting that is too deep for V8 would crash the native parser, and this process with it.
    if (error instanceof RangeError) throw error;
    return false;
  }
}
