/** Whether a text is ASCII, not counting the placeholders of kept comments. */
export function isAscii(text: string): boolean {
  return Buffer.byteLength(text) === text.length || !/[^\0-\x7f](?<!\/\*!§)/.test(text);
}
