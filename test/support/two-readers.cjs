// Preloaded into the command. A thread that reads beyond a file's first megabyte waits until a second one does.
const fs = require('node:fs');
const { syncBuiltinESMExports } = require('node:module');
const { isMainThread, threadId } = require('node:worker_threads');

const { readSync } = fs;
const folder = process.env.READERS_FOLDER;
let met = isMainThread;

fs.readSync = (...given) => {
  if (!met && given[4] > 1e6) {
    fs.writeFileSync(`${folder}/${threadId}`, '');
    while (fs.readdirSync(folder).length < 2)
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
    met = true;
  }
  return readSync(...given);
};
syncBuiltinESMExports();
