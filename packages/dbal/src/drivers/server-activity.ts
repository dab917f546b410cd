/** A connection's session, as its server described it when it opened. */
export interface ServerSession {
  /** `undefined` behind a pooler, where each statement may run in another session. */
  readonly id: number | undefined;
  /** Tells the server from others that answer at the same address. */
  readonly server: string;
  readonly isPrimary: boolean;
}

/** What a server is doing. */
export interface ServerActivity {
  readonly server: string;
  /** It takes writes, and no other server of its cluster does. */
  readonly isPrimary: boolean;
  /** The sessions that are working on a statement. One that is waiting for its client is not. */
  readonly busy: readonly number[];
  /** The start of each running statement, if a pooler has no other server to send statements to. */
  readonly statements?: readonly string[];
}

/** `unknown` means that something answered, but not the question: a server at its connection limit, say. */
export type ProbeResult = ServerActivity | 'unreachable' | 'unknown';

/** A short-lived connection outside the pool. */
export interface Probe {
  logIn(): Promise<unknown>;
  readActivity(): Promise<ServerActivity>;
  close(): void;
}

const NETWORK_FAILURE =
  /^(ECONNREFUSED|ECONNRESET|E(HOST|NET)(UNREACH|DOWN)|ETIMEDOUT|EPIPE|PROTOCOL_CONNECTION_LOST|Connection terminated)/;

/** Returns a function that asks the server what it is doing. Concurrent callers share one probe. It never rejects. */
export function activityReader(createProbe: () => Probe, timeout: number): () => Promise<ProbeResult> {
  let running: Promise<ProbeResult> | undefined;
  return () => (running ??= runProbe(createProbe, timeout).finally(() => (running = undefined)));
}

async function runProbe(createProbe: () => Probe, timeout: number): Promise<ProbeResult> {
  let probe: Probe | undefined;
  let timer;
  let loggedIn = false;
  const ask = async () => {
    await (probe = createProbe()).logIn();
    loggedIn = true;
    return probe.readActivity();
  };
  try {
    const deadline = new Promise<ProbeResult>((resolve) => {
      timer = setTimeout(() => resolve(loggedIn ? 'unknown' : 'unreachable'), timeout);
    });
    return await Promise.race([ask(), deadline]);
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    return NETWORK_FAILURE.test(code ?? message) ? 'unreachable' : 'unknown';
  } finally {
    clearTimeout(timer);
    probe?.close();
  }
}

/** Whether the answer to `sql` may still come. In doubt it may, since a slow statement must not be cut off. */
export function mayStillAnswer(session: ServerSession, sql: string, found: ProbeResult): boolean {
  if (typeof found === 'string') return found === 'unknown';
  if (session.id === undefined) return found.statements?.some((start) => sql.startsWith(start)) ?? true;
  // Another primary at the same address means a restart or a failover. Replicas may just share a load balancer.
  if (found.server !== session.server) return !(found.isPrimary && session.isPrimary);
  return found.busy.includes(session.id);
}
