import { readFileSync } from 'node:fs';
import { messageOf } from '../errors.js';
import { badUrl, type ServerUrl } from './server-url.js';

/** Where a URL names several, the last of these wins. `on` does not say how much of the certificate is checked. */
const MODES = ['off', 'on', 'no-verify', 'verify-ca', 'verify-full'] as const;
type Mode = (typeof MODES)[number];

// Names and values are compared in lower case and without `-` or `_`. These cover libpq, MySQL, JDBC, Go and Prisma.
const MODE_PARAMETER = /^((use|require|enable)?(ssl|tls)(mode|enabled|required)?|sslaccept|encrypt|secure)$/;
const MODE_VALUES: Record<Mode, RegExp> = {
  off: /^(disabled?|false|0|no|off|none)$/,
  on: /^(required?|prefer(red)?|allow|true|1|yes|on|)$/,
  'no-verify': /^(noverify|skipverify|acceptinvalidcerts|trust)$/,
  'verify-ca': /^verifyca$/,
  'verify-full': /^(verifyfull|verifyidentity|strict)$/,
};
/** Switches, with the mode that each means when it is on. */
const SWITCHES: readonly (readonly [RegExp, Mode])[] = [
  [/^(verifyservercertificate|sslverify(cert)?)$/, 'verify-ca'],
  [/^(sslverify(identity|servercert)|sslcheckhostname)$/, 'verify-full'],
  [/^ssldisabled$/, 'off'],
];
/** These choose how the certificate is checked, and do not ask for TLS themselves. */
const SKIPS_CHECK = /^((verifyservercertificate|sslverify(cert|servercert)?)=(false|0)|trustservercertificate=true)$/;
const IMPLIES_TLS = /^(sslnegotiation=direct|channelbinding=require)$/;
/** As in `?schema=public?sslmode=require`, where the second parameter is part of the first one's value. */
const MISPLACED = /[?;][\w-]*(ssl|tls)[\w-]*=/i;
const FILES = { ca: /^((ssl|tls)(rootcert|ca)|serversslcert)$/, cert: /^(ssl|tls)cert$/, key: /^(ssl|tls)key$/ };

/** What a URL's query says about TLS. */
export interface UrlTls {
  /** `undefined` if it says nothing. */
  readonly mode: Mode | undefined;
  /** Options for `tls.connect`: the files that it names, and what it gives as JSON. */
  readonly options: Readonly<Record<string, unknown>>;
  /** The parameters that are left for the client. */
  readonly others: URLSearchParams;
}

const plain = (text: string) => text.toLowerCase().replace(/[-_]/g, '');

/** A parameter that might ask for TLS is never ignored: TLS is turned on, or the URL is refused. */
export function readUrlTls({ engine, url, where }: ServerUrl): UrlTls {
  const modes = new Set<Mode>();
  const options: Record<string, unknown> = {};
  const others = new URLSearchParams();
  let skipsCheck = false;
  let unknown: string | undefined;
  for (const [spelling, text] of url.searchParams) {
    const [name, value] = [plain(spelling), plain(text)];
    if (name !== 'password' && MISPLACED.test(text)) {
      throw badUrl(where, `has a TLS parameter inside the value of "${spelling}". Join parameters with "&".`);
    }
    const read = <Value>(reader: () => Value) => readParameter(spelling, where, reader);
    const file = Object.entries(FILES).find(([, pattern]) => pattern.test(name))?.[0];
    const switched = SWITCHES.find(([pattern]) => pattern.test(name))?.[1];
    if (IMPLIES_TLS.test(`${name}=${value}`)) modes.add('on');
    if (SKIPS_CHECK.test(`${name}=${value}`)) skipsCheck = true;
    else if (name === 'ssl' && engine === 'mysql' && /^[{"]|^Amazon RDS$/.test(text)) others.append(name, text);
    else if (name === 'ssl' && text.startsWith('{')) {
      Object.assign(
        options,
        read<unknown>(() => JSON.parse(text)),
      );
      modes.add('on');
    } else if (MODE_PARAMETER.test(name)) modes.add(read(() => modeOf(value)));
    else if (file === 'ca' && text === 'system') modes.add('verify-full');
    else if (file) Object.assign(options, text && { [file]: read(() => readFileSync(text, 'utf8')) });
    else if (name === 'sslpassword') options.passphrase = text;
    else if (name === 'uselibpqcompat') continue;
    else if (!/ssl|tls/.test(name) && !switched) others.append(spelling, text);
    else if (name === 'sslnegotiation') others.append(name, text);
    else if (MODE_VALUES.off.test(value)) continue;
    else if (switched) modes.add(switched);
    else unknown = spelling;
  }
  if (modes.size === 0 && (options.ca || options.cert || options.key)) modes.add('on');
  if (modes.size === 0 && unknown) {
    throw badUrl(where, `has the unknown TLS parameter "${unknown}". Add sslmode=require, or sslmode=disable.`);
  }
  if (skipsCheck && modes.has('on')) modes.add('no-verify');
  return { mode: MODES.findLast((mode) => modes.has(mode)), options, others };
}

function modeOf(value: string): Mode {
  const mode = MODES.find((mode) => MODE_VALUES[mode].test(value));
  if (mode) return mode;
  throw new Error('Write sslmode=require, or one of verify-full, verify-ca, no-verify and disable.');
}

function readParameter<Value>(name: string, where: string, read: () => Value): Value {
  try {
    return read();
  } catch (error) {
    // JSON.parse quotes the text, which may hold a key.
    const reason = error instanceof SyntaxError ? 'It is not valid JSON.' : messageOf(error);
    throw badUrl(where, `has a value for "${name}" that cannot be used. ${reason}`);
  }
}

/** The remedy for a client's failure to connect, if TLS was the cause. */
export function tlsAdvice(error: unknown): string | undefined {
  const message = messageOf(error);
  if (/does not support (SSL|secure)/.test(message)) return 'Turn TLS on in the server, or stop asking for it.';
  if (!/certificate|altnames/i.test(message)) return undefined;
  return (
    'Name the authority that signed it with ?sslrootcert=<file> or "driverOptions.ssl.ca". ' +
    "sslmode=verify-ca skips the check of the host's name, and sslmode=no-verify every check."
  );
}
