export { command } from './command.js';
export { type CommandHooks, configureCommands } from './hooks.js';
export type { CommandOptions, ErrorFilter } from './options.js';
export type { CommandContext } from './run.js';
export type { CommandFailure, CommandOutcome, CommandState } from './state.js';
export type { Command } from './types.js';
