import type { PageContext } from '../definitions/common.js';
import type { Site } from '../site.js';
import { localesOf, negotiateLanguage } from './language.js';
import { type Location, RenderContext } from './render-context.js';

/** One request. Whatever is rendered with it may be personal, and is never stored. */
export class RequestContext extends RenderContext {
  /** The response's Set-Cookie header. */
  cookie?: string;
  /** Whether a failure's message may be shown. */
  debug = false;

  constructor(
    site: Site,
    readonly request: Request,
    location: Location,
  ) {
    const { search, searchParams } = new URL(request.url);
    const accepted = request.headers.get('accept-language');
    const chosen = site.languages.find((language) => language === searchParams.get('lang'));
    const language = chosen ?? negotiateLanguage(accepted, site.languages);
    super(site, { location, search, language, locales: localesOf(accepted, language, chosen !== undefined) });
  }

  override hostContext({ name }: { readonly name: string }): PageContext {
    return { request: this.request, query: name, language: this.language, url: this.url };
  }
}
