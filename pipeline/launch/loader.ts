import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Script } from 'node:vm';

// Loads the bundles of scripts/build-command.js, each with its bytecode if this very Node made that.

const FOLDER = fileURLToPath(new URL('bundles/', import.meta.url));
const nodeRequire = createRequire(import.meta.url);
const loaded = new Map<string, { exports: unknown }>();

/** V8 checks its own version and flags, but neither Node's patches to it nor the processor. */
export function bytecodePath(name: string): string {
  return `${FOLDER}${name}.${process.version}-${process.platform}-${process.arch}.bin`;
}

/** V8 compiles the text afresh if it has no bytecode, or does not accept it. */
export function compile(name: string, cachedData?: Buffer): Script {
  const filename = FOLDER + name;
  const text = readFileSync(filename, 'latin1');
  const wrapped = `(function (module, exports, require, __filename, __dirname, importPackage) {${text}\n})`;
  return new Script(wrapped, { filename, cachedData });
}

function bytecodeOf(name: string): Buffer | undefined {
  try {
    return readFileSync(bytecodePath(name));
  } catch {
    return undefined;
  }
}

function requirePackage(id: string): unknown {
  return id.startsWith('./') ? load(id.slice(2)) : nodeRequire(id);
}

/** A script cannot import, so the build has the bundles call this instead. */
function importPackage(id: string): Promise<unknown> {
  return id.startsWith('./') ? Promise.resolve(requirePackage(id)) : import(id);
}

/** Runs a bundle, once, as a CommonJS module. */
export function load(name: string): unknown {
  const known = loaded.get(name);
  if (known) return known.exports;
  const module = { exports: {} };
  loaded.set(name, module);
  const run = compile(name, bytecodeOf(name)).runInThisContext() as (...scope: unknown[]) => void;
  run(module, module.exports, requirePackage, FOLDER + name, FOLDER, importPackage);
  return module.exports;
}
