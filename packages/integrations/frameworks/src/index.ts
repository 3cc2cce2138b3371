export type { HookOptions } from './expected.js';
export { expressErrors } from './express.js';
export { fastifyErrors } from './fastify.js';
export { honoErrors } from './hono.js';
export { nextErrors } from './next.js';
export { type ReactErrorsOptions, reactErrors } from './react.js';
export { type ServerlessOptions, serverless } from './serverless.js';
export { vueErrors } from './vue.js';
