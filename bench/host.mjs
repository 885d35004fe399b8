// usage: host.mjs esbuild|vite [empty]. Builds the working folder through a host, or runs the host with nothing to do.
const [host, empty] = process.argv.slice(2);
const plugins = empty ? [] : [(await import(`rulebundle/${host}`)).rulebundle()];
const { build } = await import(host);

if (host === 'esbuild') await build({ outdir: 'dist', plugins });
else {
  const nothing = { name: 'nothing', resolveId: (id) => id, load: () => 'console.log()' };
  await build({
    configFile: false,
    logLevel: 'error',
    ...(empty ? { plugins: [nothing], build: { rollupOptions: { input: 'nothing' } } } : { plugins }),
  });
}
