// Real servers. In each SQL database a negative age breaks a CHECK, and the planted address is taken.

import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import Redis from 'ioredis';
import { MongoClient } from 'mongodb';
import mysql from 'mysql2/promise';
import pg from 'pg';
import { email, password } from '../planted.js';
import { pathOf, startProgram, unprivileged } from './programs.js';

const host = '127.0.0.1';

const USERS = `
  create table users (id serial primary key, email varchar(99) unique, password text, payment text, age int check (age > 0));
  insert into users (email, age) values ('${email}', 36);`;

const run = (program, ...rest) => promisify(execFile)(pathOf(program), ...rest);

export async function startPostgres() {
  const server = await startProgram('postgres', {
    user: unprivileged(),
    prepare: (folder, options) =>
      run(
        'initdb',
        [
          folder,
          '--username=postgres',
          '--auth=trust',
          '--no-locale',
          '--encoding=UTF8',
          '--no-sync',
        ],
        options,
      ),
    flags: (port, folder) => ['-D', folder, '-h', host, '-p', `${port}`, '-k', '', '-F'],
    ready: /ready to accept connections/,
    // Its immediate shutdown, which also ends its child processes.
    killSignal: 'SIGQUIT',
  });
  const admin = new pg.Client({ host, port: server.port, user: 'postgres' });
  await admin.connect();
  await admin.query(`${USERS}
    create function refuse(reason text, given text) returns void language plpgsql as $$ begin
      raise '%', reason using detail = 'It was ' || given, hint = 'Do not use ' || given;
    end $$;`);
  await admin.end();
  return server;
}

export async function startMysql() {
  const common = (folder) => [
    ...['--no-defaults', `--datadir=${folder}/data`, '--skip-log-bin'],
    ...(process.getuid?.() === 0 ? ['--user=root'] : []),
  ];
  const server = await startProgram('mysqld', {
    prepare: (folder) => run('mysqld', [...common(folder), '--initialize-insecure']),
    flags: (port, folder) => [
      ...common(folder),
      ...[`--bind-address=${host}`, `--port=${port}`, `--socket=${folder}/socket`, '--mysqlx=off'],
    ],
    ready: /ready for connections/,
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
  const server = await startProgram('redis-server', {
    flags: (port) => ['--bind', host, '--port', `${port}`, '--requirepass', 'shop-only'],
    ready: /Ready to accept/,
  });
  const admin = new Redis({ host, port: server.port, password: 'shop-only' });
  await admin.set('session', 'open');
  admin.disconnect();
  return server;
}

export async function startMongo() {
  const server = await startProgram('mongod', {
    flags: (port, folder) => [
      '--bind_ip',
      host,
      '--port',
      `${port}`,
      '--dbpath',
      folder,
      '--nounixsocket',
    ],
    ready: /Waiting for connections/,
  });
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
