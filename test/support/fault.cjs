// Preloaded into the command and its workers, to make one thing go wrong. FAULT is [kind, text in the path, marker file].
const fs = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');

const [kind, part, marker] = JSON.parse(process.env.FAULT);
const { openSync, renameSync } = fs;
const sleep = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

function strike() {
  const first = !fs.existsSync(marker);
  fs.closeSync(openSync(marker, 'a'));
  if (kind === 'crash' || (kind === 'crash-once' && first)) process.exit(9);
  if (kind === 'full')
    throw Object.assign(new Error('ENOSPC: no space left on device, write'), { code: 'ENOSPC' });
  if (kind === 'bug') throw new TypeError('x is not a function');
  if (kind === 'disk') throw Object.assign(new Error('EIO: i/o error, open'), { code: 'EIO' });
  if (kind === 'kill-on-rename') process.kill(process.pid, 'SIGKILL');
  while (kind === 'wait' && fs.existsSync(marker)) sleep(50);
}

// The main thread opens a recording only to see what it is, so faults of reading are for the workers.
const applies = kind === 'full' || kind === 'kill-on-rename' || !require('node:worker_threads').isMainThread;
const name = kind === 'kill-on-rename' ? 'renameSync' : 'openSync';
fs[name] = (path, ...rest) => {
  if (applies && String(path).includes(part)) strike();
  return { openSync, renameSync }[name](path, ...rest);
};
syncBuiltinESMExports();

if (kind === 'wrong-transform') {
  const { Instance } = WebAssembly;
  WebAssembly.Instance = function (...given) {
    return { exports: { ...new Instance(...given).exports, transform: () => undefined } };
  };
}
