import { PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import sendgrid from '@sendgrid/mail';
import { SignJWT, jwtVerify } from 'jose';
import jwt from 'jsonwebtoken';
import nodemailer from 'nodemailer';
import OpenAI from 'openai';
import Stripe from 'stripe';
import { card, email, password, user } from '../planted.js';
import { api, host, ports } from './ports.js';

const text = JSON.stringify(user);
const s3 = new S3Client({
  endpoint: api,
  region: 'eu-west-1',
  defaultsMode: 'standard',
  forcePathStyle: true,
  credentials: { accessKeyId: 'shop', secretAccessKey: password },
});
const stripe = new Stripe(password, { host, port: ports.http, protocol: 'http', telemetry: false });
const openai = new OpenAI({ baseURL: `${api}/openai`, apiKey: password });
sendgrid.setApiKey(`SG.${password}`);
sendgrid.client.setDefaultRequest('baseUrl', `${api}/`);
const key = new TextEncoder().encode(password);

export default {
  '@aws-sdk/client-s3': async (other, id) =>
    await s3.send(
      new PutObjectCommand({
        Bucket: 'receipts',
        Key: `${other ? 'private' : 'public'}/${id}`,
        Body: text,
      }),
    ),
  stripe: async (other, id) =>
    await stripe[other ? 'charges' : 'paymentIntents'].create({
      amount: id,
      receipt_email: email,
      card: { number: card },
    }),
  openai: async (other) =>
    await (other ? openai.embeddings : openai.chat.completions).create({
      model: 'small',
      messages: [{ role: 'user', content: text }],
    }),
  '@sendgrid/mail': async (other) =>
    await sendgrid.send({
      to: email,
      from: 'shop@shop.test',
      subject: other ? 'Welcome' : 'Receipt',
      text,
    }),
  nodemailer: async (other) =>
    await nodemailer
      .createTransport({
        host,
        port: ports.smtp,
        auth: { user: other ? email : 'shop', pass: password },
      })
      .sendMail({ from: 'shop@shop.test', to: email, text }),
  jsonwebtoken: (other, id) =>
    jwt.verify(jwt.sign({ id, ...user }, password, { expiresIn: -id }), other ? 'wrong' : password),
  async jose(other, id) {
    const token = await new SignJWT({ id, ...user })
      .setProtectedHeader({ alg: 'HS256' })
      .setExpirationTime(id)
      .sign(key);
    await jwtVerify(token, key, other ? { audience: 'shop' } : {});
  },
};
