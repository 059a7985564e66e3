// Compiles the SIMD kernel and embeds it in a module, so that the library reads no file to load it.
import { writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

let binary;
const { error, stderr } = await asc.main(
  ['src/spectrum/kernel/kernel.as.ts', '-o', 'kernel.wasm', '-O3', '--runtime', 'stub', '--enable', 'simd'],
  { writeFile: (_name, contents) => void (binary = contents) },
);
if (error) throw new Error(`The WebAssembly kernel did not compile:\n${stderr.toString()}`);
writeFileSync(
  'src/spectrum/kernel/binary.generated.ts',
  `// Built from kernel.as.ts by scripts/build-kernel.js.\n` +
    `export const KERNEL_BASE64: string = '${Buffer.from(binary).toString('base64')}';\n`,
);
