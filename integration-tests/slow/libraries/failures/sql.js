import { PrismaPg } from '@prisma/adapter-pg';
import { drizzle } from 'drizzle-orm/node-postgres';
import { integer, pgTable, text } from 'drizzle-orm/pg-core';
import createKnex from 'knex';
import { Kysely, PostgresDialect } from 'kysely';
import mysql from 'mysql2/promise';
import pg from 'pg';
import createSql from 'postgres';
import { DataTypes, Sequelize } from 'sequelize';
import { DataSource } from 'typeorm';
import prismaClient from '../.tmp/prisma/index.js';
import { card, email, password, user } from '../planted.js';
import { host, ports } from './ports.js';

const connectionString = `postgres://postgres:${password}@${host}:${ports.postgres}/postgres`;
const pool = new pg.Pool({ connectionString });
const knex = createKnex({ client: 'pg', connection: connectionString });
const kysely = new Kysely({ dialect: new PostgresDialect({ pool }) });
const sql = createSql(connectionString);
const users = pgTable('users', {
  email: text(),
  password: text(),
  payment: text(),
  age: integer(),
});
const sequelize = new Sequelize(connectionString, { logging: false, dialectModule: pg });
const { TEXT, INTEGER } = DataTypes;
const User = sequelize.define(
  'user',
  { email: TEXT, password: TEXT, payment: TEXT, age: INTEGER },
  { timestamps: false },
);
const typeorm = await new DataSource({
  type: 'postgres',
  url: connectionString,
  driver: pg,
}).initialize();
const prisma = new prismaClient.PrismaClient({ adapter: new PrismaPg({ connectionString }) });
const mysqlUrl = `mysql://shop:${password}@${host}:${ports.mysql}/shop?allowPublicKeyRetrieval=true`;
const mysqlPool = mysql.createPool(mysqlUrl);
const mysqlKnex = createKnex({ client: 'mysql2', connection: mysqlUrl });

const INSERT = 'insert into users (email, password, payment, age) values ($1, $2, $3, $4)';

/** A row that breaks the CHECK, or else the unique key. */
const row = (other, id) => ({ ...user, age: other ? id : -id });

export default {
  pg: async (...which) => await pool.query(INSERT, Object.values(row(...which))),
  'pg, a value of the wrong type': async (other) =>
    await pool.query(`select $1::${other ? 'uuid' : 'int'}`, [email]),
  'pg, a function that raises': async (other) =>
    await pool.query('select refuse($1, $2)', [other ? 'Locked' : 'Too weak', password]),
  postgres: async (...which) => await sql`insert into users ${sql(row(...which))}`,
  knex: async (...which) => await knex('users').insert(row(...which)),
  'knex, a missing table': async (other, id) =>
    await knex(other ? 'payments' : 'orders').where({ id, ...user }),
  kysely: async (...which) =>
    await kysely
      .insertInto('users')
      .values(row(...which))
      .execute(),
  'drizzle-orm': async (...which) =>
    await drizzle(pool)
      .insert(users)
      .values(row(...which)),
  'sequelize, create': async (other, id) => await User.create(row(!other, id)),
  'sequelize, bulkCreate': async (...which) => await User.bulkCreate([row(...which)]),
  'sequelize, where': async (other, id) =>
    await User.findAll({ where: { id, ...user, [other ? 'plan' : 'tier']: 1 } }),
  typeorm: async (...which) => await typeorm.query(INSERT, Object.values(row(...which))),
  prisma: async (...which) => await prisma.users.create({ data: row(...which) }),
  'prisma, a wrong argument': async (other, id) =>
    await prisma.users.create({ data: { ...user, [other ? 'plan' : 'tier']: id } }),
  mysql2: async (...which) =>
    await mysqlPool.query(INSERT.replace(/\$\d/g, '?'), Object.values(row(...which))),
  'mysql2, a duplicate': async (other, id) =>
    await mysqlPool.query('insert into users set ?', row(!other, id)),
  'mysql2, a syntax error': async (other, id) =>
    await mysqlPool.query(`${other ? 'select * from' : 'update'} users where and ? and ?`, [
      { password },
      { payment: card, id },
    ]),
  'knex on MySQL': async (...which) => await mysqlKnex('users').insert(row(...which)),
};
