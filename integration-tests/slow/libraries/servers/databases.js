// Real servers. In each SQL database a negative age breaks a CHECK, and the planted address is taken.

import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { PGlite } from '@electric-sql/pglite';
import { PGLiteSocketServer } from '@electric-sql/pglite-socket';
import Redis from 'ioredis';
import { MongoClient } from 'mongodb';
import mysql from 'mysql2/promise';
import { email, password } from '../planted.js';
import { pathOf, startProgram } from './programs.js';

const host = '127.0.0.1';

const USERS = `
  create table users (id serial primary key, email varchar(99) unique, password text, payment text, age int check (age > 0));
  insert into users (email, age) values ('${email}', 36);`;

export async function startPostgres() {
  const db = await PGlite.create();
  await db.exec(USERS);
  const server = new PGLiteSocketServer({ db, host, port: 0, maxConnections: 100 });
  await server.start();
  return {
    port: Number(server.getServerConn().split(':')[1]),
    close: () => server.stop().then(() => db.close()),
  };
}

export async function startMysql() {
  const server = await startProgram('mysqld', /ready for connections/, async (port, folder) => {
    const flags = ['--no-defaults', `--datadir=${folder}/data`, '--skip-log-bin'];
    if (process.getuid?.() === 0) flags.push('--user=root');
    await promisify(execFile)(pathOf('mysqld'), [...flags, '--initialize-insecure']);
    const address = [`--bind-address=${host}`, `--port=${port}`, `--socket=${folder}/socket`];
    return [...flags, ...address, '--mysqlx=off'];
  });
  const admin = await mysql.createConnection({
    host,
    port: server.port,
    user: 'root',
    multipleStatements: true,
  });
  await admin.query(`
    create database shop; use shop; ${USERS}
    create user shop identified by '${password}'; grant all on shop.* to shop;`);
  await admin.end();
  return server;
}

/** The key `session` holds a text, so a command for a list or a hash fails on it. */
export async function startRedis() {
  const server = await startProgram('redis-server', /Ready to accept/, (port) => [
    ...['--bind', host, '--port', `${port}`],
    ...['--requirepass', 'shop-only'],
  ]);
  const admin = new Redis({ host, port: server.port, password: 'shop-only' });
  await admin.set('session', 'open');
  admin.disconnect();
  return server;
}

export async function startMongo() {
  const server = await startProgram('mongod', /Waiting for connections/, (port, folder) => [
    ...['--bind_ip', host, '--port', `${port}`],
    ...['--dbpath', folder, '--nounixsocket'],
  ]);
  const admin = new MongoClient(`mongodb://${host}:${server.port}/shop`);
  for (const name of ['users', 'admins']) {
    await admin.db().collection(name).createIndex('email', { unique: true });
    await admin.db().collection(name).insertOne({ email });
  }
  const short = { maxLength: 4 };
  for (const [name, field] of [
    ['logins', 'password'],
    ['payments', 'payment'],
  ]) {
    const validator = { $jsonSchema: { properties: { [field]: short } } };
    await admin.db().createCollection(name, { validator });
  }
  await admin.close();
  return server;
}
