import vm from 'node:vm';

/** Runs scripts one after another in one fresh global scope, as tags do, and returns that scope. */
export function evaluate(...scripts) {
  const scope = vm.createContext();
  vm.runInContext('var window = this, self = this', scope);
  for (const script of scripts) vm.runInContext(script, scope);
  return {
    get: (expression) => JSON.parse(vm.runInContext(`JSON.stringify(${expression}) ?? "null"`, scope)),
    globals: () =>
      Object.keys(scope)
        .filter((name) => name !== 'window' && name !== 'self')
        .toSorted(),
  };
}
