import Ajv from 'ajv';
import { MinLength, validateOrReject } from 'class-validator';
import { Schema } from 'effect';
import Joi from 'joi';
import mongoose from 'mongoose';
import * as struct from 'superstruct';
import * as v from 'valibot';
import * as yup from 'yup';
import { z } from 'zod';
import { z as z3 } from 'zod/v3';
import { user } from '../planted.js';

/** The field that is too short. */
const field = (other) => (other ? 'payment' : 'password');
const input = (id) => ({ id, ...user });

function union({ object, string, number, union: oneOf }, other, id) {
  const choices = [object({ iban: string() }), object({ [field(other)]: number() })];
  return object({ buyer: oneOf(choices) }).parse({ buyer: input(id) });
}

export default {
  zod: (other, id) =>
    z.object({ [field(other)]: z.string().min(30) }).parse(input(id), { reportInput: true }),
  'zod 3': (other, id) => z3.object({ [field(other)]: z3.enum(['a', 'b']) }).parse(input(id)),
  'zod, a union': (...which) => union(z, ...which),
  'zod 3, a union': (...which) => union(z3, ...which),
  joi: (other, id) =>
    Joi.attempt(
      input(id),
      Joi.object({ [field(other)]: Joi.string().pattern(/^[a-z]{30}$/) }).unknown(),
    ),
  yup: async (other, id) =>
    await yup
      .object({ [field(other)]: yup.string().min(30), email: yup.number() })
      .validate(input(id), { abortEarly: false }),
  ajv: async (other, id) =>
    await new Ajv({ verbose: true }).compile({
      $async: true,
      type: 'object',
      properties: { [field(other)]: { type: 'string', minLength: 30 } },
    })(input(id)),
  valibot: (other, id) =>
    v.parse(v.object({ [field(other)]: v.pipe(v.string(), v.regex(/^[a-z]{30}$/)) }), input(id)),
  'effect, Schema': (other, id) =>
    Schema.decodeUnknownSync(Schema.Struct({ [field(other)]: Schema.Number }))(input(id)),
  superstruct: (other, id) =>
    struct.assert(input(id), struct.type({ [field(other)]: struct.number() })),
  async 'class-validator'(other, id) {
    class SignUp {}
    MinLength(30)(SignUp.prototype, field(other));
    await validateOrReject(Object.assign(new SignUp(), input(id)));
  },
  async mongoose(other, id) {
    const schema = new mongoose.Schema({
      [field(other)]: { type: String, minlength: 30 },
      email: Number,
      name: { type: String, required: true },
    });
    await new (mongoose.model('User', schema, 'users', { overwriteModels: true }))(
      input(id),
    ).validate();
  },
};
