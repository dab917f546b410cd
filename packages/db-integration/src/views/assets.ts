import { createHash } from 'node:crypto';
import type { RenderContext } from '../http/render-context.js';
import { BUILDER_SCRIPT } from './builder-script.js';
import { FORM_SCRIPT } from './form-script.js';
import { STYLES } from './styles.js';

const asset = (type: string, body: string) => ({
  type,
  body,
  version: createHash('sha256').update(body).digest('hex').slice(0, 10),
});

export const ASSETS = new Map([
  ['style.css', asset('text/css', STYLES)],
  ['builder.js', asset('text/javascript', BUILDER_SCRIPT)],
  ['form.js', asset('text/javascript', FORM_SCRIPT)],
]);

export const assetUrl = (ctx: RenderContext, name: 'style.css' | 'builder.js' | 'form.js'): string =>
  `${ctx.location.root}/_assets/${name}?v=${ASSETS.get(name)!.version}`;
