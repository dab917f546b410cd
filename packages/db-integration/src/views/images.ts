import type { Content } from '../definitions/common.js';
import { fileNamesIn, isImageName, isStoredName } from '../forms/stored-files.js';
import type { RenderContext } from '../http/render-context.js';
import { asText, html } from './html.js';

/** Bytes are sent inside the page, so larger ones are only named. */
const MAX_INLINE_BYTES = 256 * 1024;
// SVG is left out, because it can hold scripts.
const SIGNATURES = { png: /^\x89PNG/, jpeg: /^\xff\xd8\xff/, gif: /^GIF8/, webp: /^RIFF[^]{4}WEBP/ };

function dataUrlOf(bytes: Uint8Array): string | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, 12));
  const type = Object.entries(SIGNATURES).find(([, signature]) => signature.test(start))?.[0];
  return type && bytes.length <= MAX_INLINE_BYTES ? `data:image/${type};base64,${asText(bytes)}` : undefined;
}

/** Shows image bytes, uploaded files or an image's address. An upload that is no image becomes a link. */
export function renderImages(ctx: RenderContext, value: unknown, alt: string): Content {
  const image = (address: string) => html`<img class="thumbnail" src="${address}" alt="${alt}" loading="lazy" />`;
  if (value instanceof Uint8Array) {
    const address = dataUrlOf(value);
    return address ? image(address) : ctx.text('binary', { size: value.length });
  }
  const names = fileNamesIn(value);
  if (names.length > 0 && names.every(isStoredName)) {
    return names.map((name, index) => {
      const address = ctx.url(`_uploads/${name}`);
      return isImageName(name)
        ? image(address)
        : html`<a href="${address}">${ctx.text('file', { number: index + 1 })}</a> `;
    });
  }
  const text = asText(value);
  return /^(https?:\/\/|\/)/i.test(text) || (isImageName(text) && !text.includes(':')) ? image(text) : text;
}
