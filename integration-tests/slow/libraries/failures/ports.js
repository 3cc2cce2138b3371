export const host = '127.0.0.1';
export const ports = JSON.parse(process.env.PORTS);
export const api = `http://${host}:${ports.http}`;
