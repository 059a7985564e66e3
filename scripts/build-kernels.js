// Compiles the SIMD kernels and embeds each in a module, so that the library reads no file to load them.
import { readdirSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import asc from 'assemblyscript/asc';

const folders = readdirSync('src', { recursive: true })
  .filter((path) => basename(path) === 'kernel.as.ts' && basename(dirname(path)) === 'simd')
  .map((path) => join('src', dirname(path)));

for (const folder of folders) {
  let binary;
  const { error, stderr } = await asc.main(
    [`${folder}/kernel.as.ts`, '-o', 'kernel.wasm', '-O3', '--runtime', 'stub', '--enable', 'simd'],
    {
      writeFile: (_name, contents) => void (binary = contents),
    },
  );
  if (error) throw new Error(`${folder} did not compile:\n${stderr.toString()}`);
  writeFileSync(
    `${folder}/binary.generated.ts`,
    `// Built from kernel.as.ts by scripts/build-kernels.js.\n` +
      `export const KERNEL_BASE64: string = '${Buffer.from(binary).toString('base64')}';\n`,
  );
}
