import { spawn } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';

export function median(values) {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

/** Runs Node to its end. Gives the milliseconds of the whole process, and its output. */
export function runNode(args, cwd) {
  return new Promise((resolve, reject) => {
    const started = performance.now();
    const child = spawn(process.execPath, args, { cwd, stdio: ['ignore', 'pipe', 'pipe'] });
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
    child.on('close', (status) =>
      status === 0 ? resolve({ ms: performance.now() - started, output }) : reject(new Error(output)),
    );
  });
}

/** Runs the contenders in turn, round after round, so that a slow moment of the machine hits them alike. */
export async function inTurn(rounds, contenders) {
  const samples = Object.fromEntries(Object.keys(contenders).map((name) => [name, []]));
  for (let round = 0; round < rounds; round++) {
    for (const [name, measure] of Object.entries(contenders)) samples[name].push(await measure());
  }
  return Object.fromEntries(Object.entries(samples).map(([name, values]) => [name, median(values)]));
}

/** The peak resident memory of a Node process, in megabytes. */
export async function peakMemory(args, cwd) {
  const hook = 'data:text/javascript,process.on("exit",()=>console.log("peak",process.resourceUsage().maxRSS))';
  return Number(/peak (\d+)/.exec((await runNode(['--import', hook, ...args], cwd)).output)[1]) / 1024;
}

/** Edits a file again and again, and times each edit until `hasArrived` says that its mark shows. */
export async function editLatency(rounds, file, edit, hasArrived) {
  const original = fs.readFileSync(file, 'utf8');
  const times = [];
  for (let mark = 1000; mark <= 1000 + rounds; mark++) {
    await pause(300);
    const started = performance.now();
    fs.writeFileSync(file, original + edit(mark));
    while (!(await hasArrived(mark))) {
      if (performance.now() - started > 30_000) throw new Error(`An edit of ${path.basename(file)} never arrived.`);
      await pause(2);
    }
    times.push(performance.now() - started);
  }
  fs.writeFileSync(file, original);
  // The first edit also starts compilers.
  return median(times.slice(1));
}
