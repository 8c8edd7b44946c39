// Runs the WebAssembly build of MiniZinc on many models in one process.
//
// Usage: node flatten.mjs PACKAGE FOLDER MODEL... -- FLAG...
//
// PACKAGE is the npm package `minizinc`. MiniZinc sees the files under FOLDER. For each MODEL among
// them, what it prints goes to MODEL.out and MODEL.err, and its exit code to MODEL.code.

import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { argv } from "node:process";
import { compileFunction } from "node:vm";

/** @typedef {{type: string, code?: number, stdout?: string, stderr?: string}} Reply */
/** @typedef {(request: object) => Promise<Reply[]>} Worker */

/**
 * Under node the package looks for a native MiniZinc, so this hosts its web worker instead.
 * @param {string} dist
 * @returns {Promise<Worker>}
 */
async function startWorker(dist) {
  const script = join(dist, "minizinc-worker.js");
  /** @type {((event: {data: object}) => Promise<void>)[]} */
  const listeners = [];
  /** @type {Reply[]} */
  const replies = [];
  const scope = {
    require: createRequire(script),
    __dirname: dist,
    /** @type {(type: string, listener: (typeof listeners)[number]) => number} */
    addEventListener: (_, listener) => listeners.push(listener),
    /** @type {(reply: Reply) => number} */
    postMessage: (reply) => replies.push(reply),
  };
  compileFunction(readFileSync(script, "utf8"), Object.keys(scope))(...Object.values(scope));
  /** @type {Worker} */
  const worker = async (data) => {
    await Promise.all(listeners.map((listener) => listener({ data })));
    return replies.splice(0);
  };
  await worker({ wasmURL: join(dist, "minizinc.wasm"), dataURL: join(dist, "minizinc.data") });
  return worker;
}

/**
 * @param {string} folder
 * @returns {Record<string, string>} The text of each file, by its path from the folder.
 */
function readTree(folder) {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" });
  const files = paths.filter((path) => statSync(join(folder, path)).isFile());
  return Object.fromEntries(files.map((path) => [path, readFileSync(join(folder, path), "utf8")]));
}

const divider = argv.indexOf("--");
const [minizinc, folder, ...models] = argv.slice(2, divider);
if (divider < 0 || minizinc === undefined || folder === undefined) {
  throw new Error("usage: node flatten.mjs PACKAGE FOLDER MODEL... -- FLAG...");
}
const worker = await startWorker(resolve(minizinc, "dist"));
const files = readTree(folder);
for (const model of models) {
  const replies = await worker({ files, args: [...argv.slice(divider + 1), model] });
  const exit = replies.find((reply) => reply.type === "exit");
  if (exit === undefined) {
    throw new Error(`MiniZinc did not finish ${model}`);
  }
  writeFileSync(join(folder, `${model}.out`), exit.stdout ?? "");
  writeFileSync(join(folder, `${model}.err`), exit.stderr ?? "");
  writeFileSync(join(folder, `${model}.code`), `${exit.code}`);
}
// MiniZinc leaves the code of its last run here.
process.exitCode = 0;
