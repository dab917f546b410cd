import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

// The PHC string format. A hash names its algorithm and costs, so both can change and old hashes still verify.
const HASH = /^\$scrypt\$ln=(\d\d?),r=(\d\d?),p=(\d\d?)\$([A-Za-z\d+/]{22})\$([A-Za-z\d+/]{43})$/;
const COSTS = { ln: 15, r: 8, p: 3 };
const MAX_MEMORY = 256 * 1024 * 1024;

export const HASH_LENGTH = 88;

const base64 = (bytes: Buffer) => bytes.toString('base64').replace(/=+$/, '');

function derive(password: string, salt: Buffer, { ln, r, p }: typeof COSTS): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    scrypt(password.normalize('NFKC'), salt, 32, { N: 2 ** ln, r, p, maxmem: MAX_MEMORY }, (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16);
  const { ln, r, p } = COSTS;
  return `$scrypt$ln=${ln},r=${r},p=${p}$${base64(salt)}$${base64(await derive(password, salt, COSTS))}`;
}

/** Whether `hash`, as stored by a `password` field, is that password's. Anything that is no such hash gives `false`. */
export async function verifyPassword(password: string, hash: unknown): Promise<boolean> {
  const [, ln, r, p, salt, key] = (typeof hash === 'string' && HASH.exec(hash)) || [];
  if (!salt || !key) return false;
  const costs = { ln: Number(ln), r: Number(r), p: Number(p) };
  const derived = await derive(password, Buffer.from(salt, 'base64'), costs).catch(() => undefined);
  return derived !== undefined && timingSafeEqual(derived, Buffer.from(key, 'base64'));
}
