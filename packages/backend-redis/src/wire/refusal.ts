import { BackendRefusal } from '@unstale/core';

const ADVICE: readonly (readonly [RegExp, string])[] = [
  [/^(NOAUTH|WRONGPASS)|invalid password/, 'Check the username and password.'],
  [/^NOPERM|can't (run this command|access)/, 'Give this user the commands and keys that docs/backends.md lists.'],
  [/\bOOM\b/, 'Give it more memory, or a maxmemory-policy such as allkeys-lru.'],
  [/\bREADONLY\b/, 'It is a replica: connect to the master, or use the "sentinel" option.'],
  [/^(MOVED|ASK|CROSSSLOT)|in cluster mode/, 'It is a Cluster node: list it in the "cluster" option.'],
  [/cluster support disabled/, 'It is not a Cluster node: give it as "url".'],
  [/DB index/, 'Choose a database that it has.'],
];

/** An error reply. It keeps only the text: ioredis's own error carries the command, with its keys and values. */
export class RedisRefusal extends BackendRefusal {
  readonly reply: string;

  constructor(serverName: string, reply: string) {
    const text = reply.replace(/,? with args beginning with[^]*| script: [^]*/, '').replace(/\.$/, '');
    const advice = ADVICE.find(([pattern]) => pattern.test(text))?.[1] ?? "Check the server's state and its log.";
    super(`Redis at ${serverName} refused a command: ${text}. ${advice}`);
    this.reply = text;
  }
}

/** Makes a `catch` handler that ignores the error replies that match, and rethrows everything else. */
export function ignoreRefusal(pattern: RegExp): (error: unknown) => undefined {
  return (error) => {
    if (!(error instanceof RedisRefusal && pattern.test(error.reply))) throw error;
  };
}
