import { createOpenAICompatible } from '@ai-sdk/openai-compatible';
import { tool } from '@langchain/core/tools';
import { generateObject, generateText } from 'ai';
import { Ollama } from 'ollama';
import { z } from 'zod';
import { customer, password } from '../../planted.js';
import { api } from '../ports.js';

globalThis.AI_SDK_LOG_WARNINGS = false;

const prompt = `Write to ${Object.values(customer).join(' ')}`;
const models = createOpenAICompatible({ name: 'shop', baseURL: `${api}/models`, apiKey: password });
const ollama = new Ollama({ host: `${api}/ollama` });
const schemaFor = (other) => z.object({ [other ? 'tier' : 'street']: z.number() });

export default {
  ai: async (other) => await generateText({ model: models(other ? 'locked' : 'small'), prompt }),
  'ai, an answer of the wrong shape': async (other) =>
    await generateObject({ model: models('echo'), schema: schemaFor(other), prompt }),
  ollama: async (other) => await ollama.generate({ model: other ? 'locked' : 'small', prompt }),
  '@langchain/core': async (other) =>
    await tool(() => 'sent', { name: 'mail', schema: schemaFor(other) }).invoke(customer),
};
