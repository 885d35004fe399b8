// The path rules that differ on Windows, run with Node's Windows implementation on any system.
import { win32 } from 'node:path';
import { expect, test } from 'vitest';
import { inPackage, isInside, pathKey, relativePosix, resolveTyped } from '../../src/shared/base/paths.js';

test('typed paths take drive letters and either slash', () => {
  expect(
    [' js/a.js ', '..\\b', 'D:/x', '\\\\server\\share\\y'].map((typed) => resolveTyped('C:\\site', typed, win32)),
  ).toEqual(['C:\\site\\js\\a.js', 'C:\\b', 'D:\\x', '\\\\server\\share\\y']);
});

test('names in outputs have forward slashes', () => {
  expect([
    relativePosix('c:\\Site\\out', 'C:\\site\\js\\a.js', win32),
    relativePosix('C:\\site', 'D:\\x\\a.js', win32),
  ]).toEqual(['../js/a.js', 'D:/x/a.js']);
});

test('letter case does not tell paths apart', () => {
  expect(
    ['c:\\SITE\\a.js', 'C:\\site', 'C:\\site2', 'D:\\site'].map((file) => isInside('C:\\site', file, win32)),
  ).toEqual([true, true, false, false]);
  expect([isInside('C:\\', 'C:\\a', win32), inPackage('C:\\site\\node_modules\\p\\a.js')]).toEqual([true, true]);
  expect([
    pathKey('C:\\A.js', 'win32') === pathKey('c:\\a.JS', 'win32'),
    pathKey('/A.js', 'linux') === pathKey('/a.js', 'linux'),
  ]).toEqual([true, false]);
});
