import { parseArgs } from 'node:util';
import { messageOf } from '@unstale/core';
import { serveOnLoopback } from '@unstale/db-integration';
import { createNewsSite } from './news-site.js';

const USAGE = `Usage: npm run site -- [options]

Serves the demo's news with unstale/db-integration, on 127.0.0.1.

  --port N       the port; default: any free one
  --db URL       an empty database to fill and use; default: a temporary SQLite file
  --articles N   how many articles to generate; default: 2000
  --help`;

function readNumber(option: string, text: string, min: number, max: number): number {
  if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
  throw new Error(`--${option} takes a whole number from ${min} to ${max}.`);
}

async function main(): Promise<void> {
  const { values } = parseArgs({
    options: {
      port: { type: 'string', default: process.env.PORT ?? '0' },
      db: { type: 'string' },
      articles: { type: 'string', default: '2000' },
      help: { type: 'boolean' },
    },
  });
  if (values.help) return console.log(USAGE);
  const port = readNumber('port', values.port, 0, 65_535);
  const options = { url: values.db, articles: readNumber('articles', values.articles, 1, 200_000) };

  const site = await createNewsSite(options);
  const server = await serveOnLoopback(site.app, port).catch(async (error: unknown) => {
    await site.close();
    throw new Error(`Cannot serve on port ${port}: ${messageOf(error)}. Choose another with --port.`);
  });
  let stopping: Promise<void> | undefined;
  for (const signal of ['SIGINT', 'SIGTERM'])
    process.on(signal, () => void (stopping ??= server.stop().then(site.close)));
  console.log(`Site:  ${server.url}/\nAdmin: ${server.url}/admin?token=${site.token}`);
  console.log('The admin link also lets this browser edit articles. Stop with Ctrl+C.');
}

main().catch((error: unknown) => {
  console.error(messageOf(error));
  process.exitCode = 1;
});
