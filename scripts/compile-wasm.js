// Compiles the HTML skimmer's loop from AssemblyScript into the build's folder.
import { existsSync } from 'node:fs';
import path from 'node:path';

const SOURCE = 'packages/extract/html/wasm/skim.ts';
/** It allocates nothing, and is given its memory. */
const OPTIONS = ['-O3', '--noAssert', '--runtime', 'stub', '--importMemory', '--noExportMemory'];

// The tests of the set-up scripts have no such source.
if (existsSync(SOURCE)) {
  const { main } = await import('assemblyscript/asc');
  const outFile = path.resolve(process.argv[2], SOURCE.replace(/\.ts$/, '.wasm'));
  const { error } = await main([SOURCE, '--outFile', outFile, ...OPTIONS], { stderr: process.stderr });
  if (error) process.exit(1);
}
