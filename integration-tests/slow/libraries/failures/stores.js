import { once } from 'node:events';
import Redis from 'ioredis';
import { MongoClient } from 'mongodb';
import { createClient } from 'redis';
import { password, user } from '../planted.js';
import { host, ports } from './ports.js';

// Loading every library takes a while, and must not count as a server that is slow to answer.
const address = { host, port: ports.redis, connectTimeout: 300_000 };
const ioredis = new Redis({ ...address, password: 'shop-only' });
const redis = await createClient({ socket: address, password: 'shop-only' }).connect();
const mongo = new MongoClient(`mongodb://${host}:${ports.mongo}/shop`).db();
const record = JSON.stringify(user);

export default {
  ioredis: async (other, id) => await ioredis[other ? 'lpush' : 'hset']('session', id, record),
  async 'ioredis, a wrong password'(other) {
    const client = new Redis({ ...address, ...(other ? {} : { password }) });
    const [error] = await once(client, 'error');
    client.disconnect();
    throw error;
  },
  'ioredis, an unknown command': async (other, id) =>
    await ioredis.call(other ? 'CACHE' : 'JSON.PUT', `session:${id}`, password, record),
  async 'ioredis, a transaction'(other, id) {
    const transaction = ioredis.multi().set(`session:${id}`, record);
    await transaction[other ? 'lpop' : 'set'](...(other ? [] : [record])).exec();
  },
  redis: async (other, id) =>
    await redis.sendCommand([other ? 'INCRBY' : 'HSET', 'session', `${id}`, record]),
  mongodb: async (other, id) =>
    await mongo.collection(other ? 'admins' : 'users').insertOne({ id, ...user }),
  'mongodb, insertMany': async (other, id) =>
    await mongo.collection(other ? 'admins' : 'users').insertMany([{ id, ...user }]),
  'mongodb, a schema': async (other, id) =>
    await mongo.collection(other ? 'payments' : 'logins').insertOne({ id, ...user }),
};
