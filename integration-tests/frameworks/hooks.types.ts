import * as frameworks from 'causeline/frameworks';

export const express = frameworks.expressErrors();
export const fastify = frameworks.fastifyErrors();
export const hono = frameworks.honoErrors();
export const next = frameworks.nextErrors();
export const react = frameworks.reactErrors();
export const vue = frameworks.vueErrors();
export const handler = frameworks.serverless(async (event: string) => event);
export const angular = frameworks.angularErrors();
export const svelteKit = frameworks.svelteKitErrors();
export const ownSvelteKit = frameworks.svelteKitErrors({
  handleError: () => ({ message: 'Sorry' }),
});
