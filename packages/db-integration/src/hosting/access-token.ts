import { randomBytes, timingSafeEqual } from 'node:crypto';
import { parse, serialize } from 'hono/utils/cookie';

/** A random secret for one run of a local server. A browser that opens an address with `?token=` keeps it as a cookie. */
export class AccessToken {
  readonly value = randomBytes(24).toString('base64url');
  /** Cookies ignore ports, so each server on a machine needs a name of its own. */
  private readonly cookieName = `unstale_token_${randomBytes(4).toString('hex')}`;

  /** Whether the request has the token in its address, its cookie, or `Authorization: Bearer`. */
  isIn(request: Request): boolean {
    const { headers } = request;
    const cookie = parse(headers.get('cookie') ?? '', this.cookieName)[this.cookieName];
    return (
      this.isInAddress(request) ||
      this.equals(cookie) ||
      this.equals(headers.get('authorization')?.replace(/^Bearer /, ''))
    );
  }

  /** Adds the cookie to the response, if the request's address has the token. */
  remember(request: Request, response: Response): Response {
    if (this.isInAddress(request)) {
      response.headers.append(
        'set-cookie',
        serialize(this.cookieName, this.value, { path: '/', httpOnly: true, sameSite: 'Lax' }),
      );
    }
    return response;
  }

  private isInAddress({ url }: Request): boolean {
    return url.includes('token=') && this.equals(new URL(url).searchParams.get('token'));
  }

  private equals(text: string | null | undefined): boolean {
    const [given, own] = [Buffer.from(text ?? ''), Buffer.from(this.value)];
    return given.length === own.length && timingSafeEqual(given, own);
  }
}
