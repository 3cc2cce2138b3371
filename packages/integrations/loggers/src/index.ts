export type { LoggerErrorsOptions } from './levels.js';
export { pinoErrors } from './pino.js';
export { winstonErrors } from './winston.js';
