import { execFileSync } from 'node:child_process';
import { fromConda } from './conda.js';

const NEWEST = 26;

/** The Node that `NODE_<major>` names, or else conda-forge's. */
export function findNode(major) {
  return process.env[`NODE_${major}`] ?? fromConda(`nodejs=${major}`, 'node');
}

/** The Node that runs the tests, and the newest one. */
export const NODES = [process.execPath, findNode(NEWEST)].map((path) => ({
  name: `Node ${/\d+/.exec(execFileSync(path, ['--version']))[0]}`,
  path,
}));
