import { REST } from '@discordjs/rest';
import { WebClient } from '@slack/web-api';
import { Api } from 'grammy';
import { io } from 'socket.io-client';
import { Telegram } from 'telegraf';
import { botToken, customer } from '../../planted.js';
import { api } from '../ports.js';

const text = `Sent to ${Object.values(customer).join(' ')}`;
const apiRoot = `${api}/telegram/`;
const grammy = new Api(`7041:${botToken}`, { apiRoot: apiRoot.slice(0, -1) });
const telegraf = new Telegram(`7041:${botToken}`, { apiRoot });
const slack = new WebClient(botToken, { slackApiUrl: `${api}/slack/`, logLevel: 'error' });
const discord = new REST({ api: `${api}/discord`, retries: 0 });

export default {
  grammy: async (other, id) => await grammy[other ? 'sendPhoto' : 'sendMessage'](id, text),
  telegraf: async (other, id) => await telegraf[other ? 'sendPhoto' : 'sendMessage'](id, text),
  '@slack/web-api': async (other, id) =>
    await slack.chat[other ? 'update' : 'postMessage']({ channel: `C${id}`, ts: '1', text }),
  '@discordjs/rest': async (other, id) =>
    await discord[other ? 'patch' : 'post'](`/webhooks/131965438041720${id}/${botToken}`, {
      body: { content: text },
      auth: false,
    }),
  'socket.io-client': (other) =>
    new Promise((_, reject) => {
      const options = { transports: ['websocket'], reconnection: false, auth: customer };
      io(api, { ...options, path: other ? '/carts' : '/orders' }).on('connect_error', reject);
    }),
};
