import vm from 'node:vm';

/** V8 fully compiles a function that follows a parenthesis, and only checks any other. The text is as valid as before. */
export function withLazyFunctions(code: string): string {
  return code.replaceAll(/\((?=function[ (])/g, '(0,');
}

/** Asks V8, which compiles the text and does not run it. */
export function isValidScript(code: string): boolean {
  try {
    return new vm.Script(withLazyFunctions(code)) instanceof vm.Script;
  } catch {
    return false;
  }
}
