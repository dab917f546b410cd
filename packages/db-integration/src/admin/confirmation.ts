import { csrfField } from '../http/csrf.js';
import { pageResponse } from '../http/responses.js';
import type { RequestContext } from '../http/request-context.js';
import { html } from '../views/html.js';

export interface Confirmation {
  readonly title: string;
  readonly warning: string;
  readonly button: string;
  /** The path that "Cancel" leads to. */
  readonly back: string;
}

/** Asks before something that cannot be undone. The answer is a POST to the same address. */
export function confirmationPage(ctx: RequestContext, { title, warning, button, back }: Confirmation, status?: number) {
  const body = html`<form class="card narrow" method="post" action="${ctx.urlWith()}">
    <p class="alert" role="alert">${warning}</p>
    ${csrfField(ctx)}
    <div class="buttons"><button class="danger">${button}</button><a href="${ctx.url(back)}">Cancel</a></div>
  </form>`;
  return pageResponse(ctx, { title, body }, status);
}
