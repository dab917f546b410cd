import { Hono } from 'hono';
import type { Site } from '../site.js';
import { errorResponse } from './responses.js';
import type { Location } from './render-context.js';
import { RequestContext } from './request-context.js';

/** Gives `undefined` to leave the request to the host's other routes. */
export type Handler = (ctx: RequestContext, segments: Record<string, string>) => Promise<Response | undefined>;

export type Route = readonly [methods: 'GET' | 'POST' | 'GET POST', pattern: string, handler: Handler];

/** With a `base`, routes match both with and without it, because some hosts strip the mount path and others do not. */
export function createRouter(site: Site, routes: readonly Route[], base?: string): Hono {
  const router = new Hono();
  for (const prefix of base ? [base, ''] : ['']) {
    for (const [methods, pattern, handler] of routes) {
      const depth = pattern === '/' ? 0 : pattern.split('/').length - 1;
      const paths = prefix && depth === 0 ? [prefix, `${prefix}/`] : [prefix + pattern];
      router.on(methods.split(' '), paths, async ({ req }, next) => {
        const ctx = new RequestContext(site, req.raw, locate(site, req.raw, depth));
        const response = await handler(ctx, req.param()).catch((error) => errorResponse(ctx, error));
        return response ?? next();
      });
    }
  }
  return router;
}

/**
 * Splits the URL's path into the host's mount path and this application's last `depth` segments (default: all). If no
 * mount path is left, the host may have stripped it, so links are made relative.
 */
export function locate(site: Site, request: Request, depth?: number): Location {
  const segments = new URL(request.url).pathname.split('/').slice(1);
  const own = segments.splice(depth === undefined ? 0 : segments.length - depth);
  const prefix = segments.filter(Boolean).join('/');
  const relative = own.length > 1 ? '../'.repeat(own.length - 1).slice(0, -1) : '.';
  const root = site.options.basePath?.replace(/\/$/, '') ?? (prefix ? `/${prefix}` : relative);
  return { root, path: own.join('/') };
}
