import { createHash } from 'node:crypto';
import { respond } from '../http/respond.js';
import type { Handler } from '../http/router.js';
import type { Visit } from '../http/visit.js';
import { BUILDER_SCRIPT } from './builder-script.js';
import { STYLES } from './styles.js';

const asset = (type: string, body: string) => ({
  type,
  body,
  version: createHash('sha256').update(body).digest('hex').slice(0, 10),
});

const ASSETS = new Map([
  ['style.css', asset('text/css', STYLES)],
  ['builder.js', asset('text/javascript', BUILDER_SCRIPT)],
]);

export const assetUrl = (visit: Visit, name: 'style.css' | 'builder.js'): string =>
  `${visit.location.root}/_assets/${name}?v=${ASSETS.get(name)!.version}`;

export const serveAsset: Handler = async (visit, { name = '' }) => {
  const found = ASSETS.get(name);
  const lasting = { 'cache-control': 'public, max-age=31536000, immutable' };
  return found && respond(visit, found.body, 200, { 'content-type': `${found.type}; charset=utf-8`, ...lasting });
};
