import type { AnyCommand } from '../command.js';
import { convertCommand } from './convert.js';
import { demoCommand } from './demo.js';
import { initCommand } from './init.js';
import { inspectCommand } from './inspect.js';
import { modelCommand } from './model.js';
import { plotGateCommand } from './plot-gate.js';
import { reportCommand } from './report.js';
import { runCommand } from './run.js';
import { simulateCommand } from './simulate.js';
import { planCommand, fitCommand, finishCommand } from './steps.js';
import { validateCommand } from './validate.js';

/** In the order that the help lists them. */
export const COMMANDS: readonly AnyCommand[] = [
  runCommand,
  demoCommand,
  initCommand,
  inspectCommand,
  convertCommand,
  validateCommand,
  reportCommand,
  plotGateCommand,
  modelCommand,
  simulateCommand,
  planCommand,
  fitCommand,
  finishCommand,
];
